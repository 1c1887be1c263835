import { REGISTERS } from '../../core/isa/instruction.js';
import { type Fabric, Operand } from './fabric.js';
import type { FastLevoConfig } from './parameters.js';
import type { Timeline } from './timeline.js';

class Register extends Operand {
  /** The latest segment that has asked for it or written it, and when the answer landed there. */
  knownIn = 0;
  answeredAt = 0;
}

/** True dependences through registers: for each, the result of its latest enabled writer. */
export class Registers {
  private readonly all = Array.from({ length: REGISTERS }, () => new Register(false));
  private readonly requests: boolean;

  constructor(
    config: FastLevoConfig,
    private readonly timeline: Timeline,
    private readonly fabric: Fabric,
  ) {
    this.requests = config['fastlevo.operandRequests'];
  }

  /** The cycle in which the present station has a register, if it can ask for it from cycle `from`. */
  read(number: number, from: number): number {
    const register = this.all[number];
    const heard = this.fabric.heard(register);
    return this.requests ? this.request(register, heard, from) : heard;
  }

  heldUntil(number: number): number {
    return this.all[number].heldUntil;
  }

  /** Forwards the result of an execution that ends in cycle `finish`. */
  write(number: number, finish: number, heldUntil: number): void {
    const register = this.all[number];
    this.fabric.send(register, this.fabric.after(finish), heldUntil);
    register.knownIn = this.timeline.segment;
    register.answeredAt = 0;
  }

  withhold(number: number, until: number): void {
    const register = this.all[number];
    this.fabric.heard(register);
    register.heldUntil = Math.max(register.heldUntil, until);
  }

  /** One answer serves a whole segment. It is of no use if the true value is still to come. */
  private request(register: Register, heard: number, from: number): number {
    const { fabric } = this;
    const { segment, group } = this.timeline;
    if (register.knownIn !== segment) {
      const asked = fabric.backward(false, segment, from + fabric.wireDelay);
      register.knownIn = segment;
      register.answeredAt = fabric.forward(false, segment, group, asked + fabric.hopDelay);
    }
    return heard >= from ? heard : Math.max(heard, register.answeredAt);
  }
}
