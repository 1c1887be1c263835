import { Arena } from '../../core/arena/arena.js';
import { NONE } from '../../core/arena/handle.js';
import { bound } from '../../core/bound.js';
import { Spent } from '../../core/clock.js';
import { Outcome } from '../../core/commit/commit-unit.js';
import { Field, type ReferenceTrace } from '../../core/commit/reference-trace.js';
import { replay } from '../../core/commit/replay.js';
import { coreCounters } from '../../core/common-counters.js';
import type { Counts } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import type { Layout } from '../../core/events.js';
import { Instruction, isControl, Kind } from '../../core/isa/instruction.js';
import type { Machine, MachineContext } from '../../core/machine.js';
import { joinCounters, type LevoCounts, levoCounters } from '../counters.js';
import { type Entry, entries } from '../fetch/stream.js';
import { levoLayout } from '../levo.js';
import { UnorderedCaches } from './caches.js';
import { later } from './calendar.js';
import { Control } from './control.js';
import { Fabric } from './fabric.js';
import { FrontEnd } from './front-end.js';
import { MemoryOperands } from './memory-operands.js';
import type { FastLevoConfig } from './parameters.js';
import { Stations } from './stations.js';
import { Timeline } from './timeline.js';

/**
 * The trace-driven model of Uht et al. (2001, section 4.1). It computes no values: the reference says which way
 * branches go and which bytes are accessed. Nothing younger can then delay anything older, so each step times one
 * column in a single pass, and commits it.
 */
export class FastLevo implements Machine {
  readonly arena = new Arena();
  readonly layout: Layout;
  private readonly trace: ReferenceTrace;
  private readonly timeline: Timeline;
  private readonly fabric: Fabric;
  private readonly frontEnd: FrontEnd;
  private readonly memory: MemoryOperands;
  private readonly stations: Stations;
  private readonly control: Control;
  private readonly core: Counts<typeof coreCounters>;
  private readonly counts: LevoCounts;
  private readonly loadsWhole: boolean;
  private readonly converges: boolean;
  /** The column's enabled instructions. */
  private readonly enabled: Instruction[];
  private enabledCount = 0;
  /** The address and number of the next instruction on the true path. */
  private pc = 0;
  private sequence = 0;
  /** Why the next instruction is late, if it is. */
  private refilling = Spent.Fetch;

  constructor(
    config: FastLevoConfig,
    private readonly context: MachineContext,
  ) {
    const { commit, clock, counters, probe } = context;
    if (probe !== null && !context.outline)
      throw new InputError('fastlevo is trace-driven and has no pipeline events to show; use -m levo');
    const timeline = new Timeline(config);
    const caches = new UnorderedCaches(config, counters, clock.losses, context.caches);
    const fabric = new Fabric(config, timeline, counters);
    this.layout = levoLayout(config);
    this.trace = commit.trace as ReferenceTrace;
    this.timeline = timeline;
    this.fabric = fabric;
    this.frontEnd = new FrontEnd(config, context, timeline, caches);
    this.memory = new MemoryOperands(config, timeline, fabric, caches, counters);
    this.stations = new Stations(config, clock, timeline, fabric, this.memory);
    this.control = new Control(config, context, timeline, this.stations, this.frontEnd, fabric.hopDelay);
    this.core = counters.of(coreCounters);
    this.counts = counters.of(levoCounters);
    counters.of(joinCounters);
    this.loadsWhole = config['fastlevo.columnFill'];
    this.converges = config['fastlevo.convergence'];
    this.enabled = new Array(timeline.height).fill(new Instruction());
    this.restart(Spent.Fetch);
    clock.losses.follow(commit, timeline.height * timeline.columns, config['memory.lineBytes']);
  }

  readonly step = bound((): void => {
    const { clock } = this.context;
    this.arena.enter();
    this.timeColumn();
    this.converge();
    this.timeline.commit(clock.now);
    this.memory.commit(clock.now);
    if (this.retire() === Outcome.Restart) this.restart(Spent.Serial);
    clock.tick(this.enabledCount === 0 ? Spent.Fetch : Spent.Commit, 1);
  });

  describeHead(): string {
    return `the trace is at ${this.context.guest.symbols.describe(this.pc)}`;
  }

  private restart(reason: Spent): void {
    const { guest, clock, commit } = this.context;
    this.pc = guest.hart.pc;
    this.sequence = commit.instructions;
    this.refilling = reason;
    this.frontEnd.turn(this.pc, clock.now);
    this.memory.forget();
  }

  private readonly timeColumn = bound((): void => {
    const { timeline, frontEnd, stations, loadsWhole } = this;
    const freeAt = timeline.freeAt();
    const rows = loadsWhole ? frontEnd.gather(freeAt) : timeline.height;
    const last = frontEnd.peek(loadsWhole ? rows - 1 : 0);
    const loadedAt = last === NONE ? freeAt : later(freeAt, frontEnd.readyAt(last));
    timeline.load(loadedAt);
    stations.beginColumn();
    this.control.switchesAt = 0;
    this.enabledCount = 0;
    let row = 0;
    for (let goesOn = true; goesOn && row < rows; row++) {
      const entry = frontEnd.take();
      if (entry === NONE) break;
      if (entries.pc[entry] === this.pc)
        goesOn = this.timeEnabled(entry, row, later(loadedAt, frontEnd.readyAt(entry)));
      else if (entries.onPath[entry] !== 0) this.timeDisabled(entry, row, later(loadedAt, frontEnd.readyAt(entry)));
    }
    timeline.rows = row;
    stations.wait(this.refilling, loadedAt + 1);
    // Operands pass through the empty segments too.
    stations.moveTo(timeline.height - 1);
    stations.wait(Spent.Drain, this.control.resumesAt);
    if (this.control.endColumn(this.pc)) this.refilling = Spent.Redirect;
  });

  /** Returns whether the column takes another instruction. */
  private readonly timeEnabled = bound((entry: Entry, row: number, loadedAt: number): boolean => {
    const { stations, control, trace } = this;
    const { probe } = this.context;
    const instruction = this.frontEnd.instructionOf(entry);
    const onPath = entries.onPath[entry] !== 0;
    const slot = trace.slot(this.sequence++);
    // The instruction before it faults or wakes the environment, and its commit will restart the machine.
    if (slot < 0) return false;
    stations.moveTo(row);
    stations.wait(this.refilling, loadedAt + 1);
    this.refilling = Spent.Fetch;
    this.enabled[this.enabledCount++] = instruction;
    const id = this.sequence - 1;
    probe?.({ type: 'dispatch', id, station: row, instruction, path: 0, enabled: true });
    if (instruction.kind === Kind.Serial) return false;

    const waitsForPredicate = !onPath && control.switchesAt === 0;
    const from = (waitsForPredicate ? later(loadedAt, control.predicateAt()) : loadedAt) + 1;
    const address = trace.words[slot + Field.Address];
    const finish = stations.execute(
      instruction,
      address,
      from,
      later(onPath ? 0 : control.switchesAt, control.resumesAt),
    );
    probe?.({ type: 'result', id, value: null, address: null });
    this.pc = trace.words[slot + Field.NextPc];
    if (!isControl(instruction.kind) && this.pc === entries.fetchedNext[entry]) return true;
    this.timeline.rows = row + 1;
    if (!control.resolve(entry, instruction, this.pc, loadedAt, finish)) return true;
    probe?.({ type: 'redirect', id, pc: this.pc });
    this.refilling = Spent.Redirect;
    return !this.loadsWhole;
  });

  /** A station that fetch expected to be enabled, and which the stations below may have listened to. */
  private timeDisabled(entry: Entry, row: number, loadedAt: number): void {
    const { control, stations } = this;
    const { destination } = this.frontEnd.instructionOf(entry);
    if (destination < 0) return;
    stations.moveTo(row);
    if (control.switchesAt !== 0) stations.registers.holdUntilSwitch(destination, control.switchesAt);
    else if (control.predicateAt() > loadedAt) stations.registers.relay(destination, control.predicateAt());
  }

  /** Takes the clock to the cycle in which the column commits. */
  private converge(): void {
    const { stations } = this;
    stations.wait(Spent.Drain, this.control.switchesAt);
    if (this.converges) stations.wait(Spent.Drain, later(stations.doneAt, this.fabric.busyUntil) + 1);
    stations.wait(Spent.Memory, this.memory.roomAt());
  }

  private retire(): Outcome {
    const { counts, core, enabledCount } = this;
    const { commit, probe } = this.context;
    const { height, rows } = this.timeline;
    core.dispatched += rows;
    counts.loaded += rows;
    counts.shifts++;
    counts.stations += height;
    counts.disabled += rows - enabledCount;
    counts.empty += height - rows;
    for (let index = 0; index < enabledCount; index++) {
      const instruction = this.enabled[index];
      core.executions++;
      probe?.({ type: 'leave', id: commit.instructions, as: 'committed' });
      const outcome = replay(commit, this.trace, instruction);
      if (outcome !== Outcome.Continue) return outcome;
    }
    return Outcome.Continue;
  }
}
