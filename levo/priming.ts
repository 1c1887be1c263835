import { REGISTERS } from '../core/isa/instruction.js';
import { FILTER_TAG } from '../core/station/snarf-rule.js';
import { BANK_STATIONS } from '../core/station/station-bank.js';
import { lowestBit } from '../core/station/word.js';
import type { LevoConfig } from './parameters.js';
import type { LevoBank } from './window/bank.js';
import type { Segment } from './window/segment.js';

/** What dispatch may put in the operand blocks of a segment that it has just loaded. The papers' Levo does neither. */
export class Priming {
  private readonly loadsOperands: boolean;
  private readonly waitsForWriters: boolean;

  constructor(config: LevoConfig) {
    this.loadsOperands = config['levo.operandsAtDispatch'];
    this.waitsForWriters = config['levo.waitForWriters'];
  }

  /** Predicates must have been preset, and the filter unit below started. */
  prime(segment: Segment): void {
    if (this.waitsForWriters) this.announceWriters(segment);
    if (!this.loadsOperands) return;
    for (let bank: LevoBank | null = segment.firstBank; bank !== null; bank = bank.next)
      this.loadOperands(segment, bank);
  }

  /** Each enabled writer's tag goes to the blocks below it at once. By the snarf rule, they then take nothing older. */
  private announceWriters(segment: Segment): void {
    for (let row = 0; row < segment.forkRow; row++) {
      const { output, tag, hasForwarded } = segment.home.stations[row];
      if (hasForwarded) this.announce(segment, segment.firstBank, output.register, tag);
    }
    for (let bank: LevoBank | null = segment.firstBank; bank !== null; bank = bank.next) {
      // A writer that is disabled before it has sent anything must still relay.
      bank.forwarded = bank.writers & bank.enabled;
      for (let bits = bank.forwarded; bits !== 0; bits &= bits - 1) {
        const { output, tag } = bank.oldest(bits);
        bank.promise(output, tag);
        this.announce(segment, bank.next, output.register, tag);
      }
    }
  }

  private announce(segment: Segment, first: LevoBank | null, register: number, tag: number): void {
    for (let bank = first; bank !== null; bank = bank.next) bank.promise(bank.headOf(register), tag);
    segment.bottom.registers.promise(register, tag);
  }

  /** The blocks snoop the side link, which carries every register of the filter unit above. */
  private loadOperands(segment: Segment, bank: LevoBank): void {
    const filter = segment.top.registers;
    for (let bits = bank.named; bits !== 0; bits &= bits - 1) {
      for (let register = lowestBit(bits); register < REGISTERS; register += BANK_STATIONS) {
        if (filter.holds(register))
          bank.broadcast(bank.headOf(register), FILTER_TAG, filter.low(register), filter.high(register));
        else if (filter.isPromised(register)) bank.promise(bank.headOf(register), FILTER_TAG);
      }
    }
  }
}
