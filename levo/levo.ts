import { Arena } from '../core/arena/arena.js';
import { NONE } from '../core/arena/handle.js';
import { Ring } from '../core/arena/ring.js';
import { bound } from '../core/bound.js';
import { Spent } from '../core/clock.js';
import type { Layout } from '../core/events.js';
import type { Machine, MachineContext } from '../core/machine.js';
import { MemoryHierarchy } from '../core/memory/hierarchy.js';
import { BranchUnit } from '../core/predict/branch-unit.js';
import { describeStation } from '../core/station/describe.js';
import { StationBank } from '../core/station/station-bank.js';
import { LoadSnooper } from '../fabric/load-snooper.js';
import { memoryForwardsOf, memoryRequestsOf } from '../filters/memory-filter.js';
import { unitPredicates } from '../filters/predicate-filter.js';
import { registerForwardsOf, registerRequestsOf, registersToRotate } from '../filters/register-filter.js';
import { Dee } from './dee/dee.js';
import { Dispatch } from './dispatch.js';
import { Execution } from './execution.js';
import { FetchUnit } from './fetch/fetch-unit.js';
import { LinkedDispatch } from './linked/dispatch.js';
import { Gap } from './linked/gap.js';
import { LinkedRecovery } from './linked/recovery.js';
import { type LevoConfig, linksColumns } from './parameters.js';
import { assembleParts, type Parts } from './parts.js';
import { Recovery } from './recovery.js';
import { Retirement } from './retirement.js';
import { Steering } from './steering.js';
import { MemoryForwarding } from './traffic/memory-forwarding.js';
import { MemoryPort } from './traffic/memory-port.js';
import { MemoryRequests } from './traffic/memory-requests.js';
import { PredicateTraffic } from './traffic/predicate-traffic.js';
import { RegisterForwarding } from './traffic/register-forwarding.js';
import { RegisterRequests } from './traffic/register-requests.js';
import { StoreQueue } from './traffic/store-queue.js';
import { Guesses } from './value-prediction/guesses.js';
import { chooseValuePredictor } from './value-prediction/predictors.js';
import { banks, LevoBank } from './window/bank.js';
import { stations } from './window/records.js';
import type { Segment } from './window/segment.js';

/** The execution-driven Levo of Morano (2007, chapter 10), cycle by cycle and transfer by transfer. */
export class Levo implements Machine {
  readonly arena = new Arena();
  readonly layout: Layout;
  readonly parts: Parts;
  readonly retirement: Retirement;
  private readonly execution: Execution;
  private readonly registerRequests: RegisterRequests;
  private readonly memoryRequests: MemoryRequests;
  private readonly registers: RegisterForwarding;
  private readonly memory: MemoryForwarding;
  private readonly predicates: PredicateTraffic | null;
  private readonly port: MemoryPort;
  private readonly stores: StoreQueue;
  private readonly recovery: Recovery;
  private readonly dee: Dee;
  private readonly dispatch: Dispatch;
  readonly fetch: FetchUnit;
  /** Register transfers that one column's buses can forward in a cycle. */
  private readonly columnWidth: number;
  private readonly bypasses: boolean;
  private readonly executesDisabled: boolean;
  /** A linked column is reserved in the cycle in which its instructions are asked for. */
  private readonly fetchesFirst: boolean;

  constructor(config: LevoConfig, context: MachineContext) {
    const parts = assembleParts(config, context);
    const { stream, buffer, predication, window, buses } = parts;
    const hierarchy = new MemoryHierarchy(config, context.counters, context.caches, context.probe);
    const branches = new BranchUnit(
      config,
      context.counters,
      stream.instructions.length,
      context.predictor,
      context.warmBranches,
    );
    const loads = new LoadSnooper(stream.instructions, parts.guest.datapath, parts.core, parts.observer);
    const { valuePredictor, deeSpawn } = context.plugged ?? {};
    const predictor = chooseValuePredictor(config, valuePredictor, context.lessons);
    const values = predictor && new Guesses(predictor, stream.capacity, parts.counts);

    hierarchy.watcher = context.clock.losses;
    context.clock.losses.follow(context.commit, window.height * window.columns.length, config['memory.lineBytes']);
    hierarchy.countStaleMisses(context.commit, window.height * config['levo.columns']);
    this.parts = parts;
    this.executesDisabled = parts.executesDisabled;
    this.fetchesFirst = linksColumns(config);
    this.bypasses = config['levo.bypass'];
    this.fetch = new FetchUnit(config, context, buffer, hierarchy, branches, predication?.tracker ?? null);
    const steering = new Steering(parts, this.fetch);
    this.execution = new Execution(parts, steering, context.commit);
    this.stores = new StoreQueue(config, hierarchy);
    this.port = new MemoryPort(parts, hierarchy, loads, this.stores);
    this.registerRequests = new RegisterRequests(parts);
    this.memoryRequests = new MemoryRequests(parts, this.port);
    this.registers = new RegisterForwarding(parts);
    this.memory = new MemoryForwarding(parts, loads);
    this.predicates = predication && new PredicateTraffic(parts, predication);
    this.dee = new Dee(parts, steering, { context, memory: hierarchy, branches, values }, deeSpawn);
    const stages = { fetch: this.fetch, branches, steering, dee: this.dee, values };
    if (linksColumns(config)) {
      const gap = new Gap(parts, stages, this.port, context.counters);
      this.dispatch = new LinkedDispatch(parts, stages, gap);
      this.recovery = new LinkedRecovery(parts, stages, this.dispatch, gap);
    } else {
      this.dispatch = new Dispatch(parts, stages);
      this.recovery = new Recovery(parts, stages, this.dispatch);
    }
    this.retirement = new Retirement(parts, context.commit, branches, this.stores, this.recovery, this.dee, values);
    this.columnWidth = window.columns[0].segments.reduce((sum, { groups }) => sum + buses.topology.width(groups), 0);
    this.layout = levoLayout(config);
    this.recovery.restart();
    this.recovery.refilling = Spent.Fetch;
  }

  readonly step = bound((): void => {
    const { clock, window, buses } = this.parts;
    const head = window.head;
    this.arena.enter();
    const spent = this.retirement.step();
    this.dee.freeResolved();
    this.port.step();
    this.stores.drain(clock.now);
    const executed = this.execute();
    const transferred = this.transfer();
    if (window.segmentsPerColumn > 1) this.dee.freeOverrun();
    const recovered = this.recovery.step();
    if (this.fetchesFirst === true) this.fetch.step();
    const dispatched = this.dispatch.step();
    const forking = this.fetchesFirst === false && this.dee.feedPaths(this.fetch.step());

    const moved = executed || transferred || recovered || dispatched || spent === Spent.Commit || head !== window.head;
    const cycles = moved || forking ? 1 : this.idleCycles();
    buses.counts.registerSlots += cycles * window.loaded * this.columnWidth;
    clock.tick(spent, cycles);
  });

  /** Every processing element's turn. With the bypass, new executions start after the buses' turn instead. */
  private execute(): boolean {
    const { execution } = this;
    const { segments, first, end } = this.parts.window;
    if (first === end) return false;
    execution.consultOracle();
    const finished = execution.finish(segments[first].firstBank, segments[end].firstBank);
    const started = this.bypasses === false && execution.issue(segments[first].firstBank, segments[end].firstBank);
    return finished || started;
  }

  /** Every bus's turn. Disjoint paths get the slots that the mainline leaves. */
  private readonly transfer = bound((): boolean => {
    const { window, buses } = this.parts;
    const { segments, first, end } = window;
    let any = false;
    for (let at = first; at < end; at++) {
      const segment = segments[at];
      buses.topology.open();
      for (let path: Segment | null = segment; path !== null; path = path.nextPath) {
        if (this.carry(path)) any = true;
        if (buses.beginSecondRound()) this.carryAgain(path);
      }
      if (this.bypasses === true && this.execution.issue(segment.firstBank, segments[at + 1].firstBank)) any = true;
    }
    return any;
  });

  /** Gives each lane of a segment its turn, if anybody wants it. Returns whether anybody did. */
  private readonly carry = bound((segment: Segment): boolean => {
    const { top, bottom } = segment;
    let registerRequests = Ring.length(registerRequestsOf(bottom));
    let memoryRequests = Ring.length(memoryRequestsOf(bottom));
    let resends = 0;
    let registers = 0;
    let memory = 0;
    let predicates = 0;
    for (let bank = segment.firstBank; bank !== NONE; bank = banks.next[bank]) {
      const active = LevoBank.active(bank, this.executesDisabled);
      registerRequests |= (banks.requesting[bank] & active) | banks.relayWaiting[bank];
      memoryRequests |= banks.wantsBytes[bank] & active;
      resends |= banks.resending[bank];
      registers |= banks.registerBids[bank];
      memory |= StationBank.storing(bank);
      predicates |= banks.predicating[bank];
    }
    if (registerRequests !== 0) this.registerRequests.carry(segment);
    if (memoryRequests !== 0) this.memoryRequests.carry(segment);
    if (resends !== 0) this.predicates?.backward(segment);
    if (segment.forkRow < 0) {
      registers |= Ring.length(registerForwardsOf(top)) | registersToRotate(top);
      memory |= Ring.length(memoryForwardsOf(top));
      predicates |= unitPredicates.due[top];
    }
    if (registers !== 0) this.registers.carry(segment);
    if (memory !== 0) this.memory.carry(segment);
    if (predicates !== 0) this.predicates?.forward(segment);
    return (registerRequests | memoryRequests | resends | registers | memory | predicates) !== 0;
  });

  /** The senders that arbitration did not favour take what is left. */
  private carryAgain(segment: Segment): void {
    this.carry(segment);
    this.parts.buses.endSecondRound();
  }

  /** After a cycle in which nothing moved, how many go by until a reply from the memory system could change that. */
  private idleCycles(): number {
    const { clock, window, buffer, buses, observer } = this.parts;
    const { fetch, port } = this;
    const waiting = !this.stores.isEmpty() || port.isBlocked() || (buffer.buffered() !== 0 && !window.isFull());
    if (waiting || observer !== null || buses.gate !== null || port.deliveredAt === clock.now) return 1;
    if (window.loaded !== 0 && this.retirement.hasConverged(window.oldest())) return 1;
    const next = fetch.hasRoom() ? Math.min(port.nextReplyAt, fetch.stalledUntil) : port.nextReplyAt;
    return next === Number.POSITIVE_INFINITY ? 1 : Math.max(1, next - clock.now) | 0;
  }

  describeHead(): string {
    const { window, stream, guest } = this.parts;
    const { retirement } = this;
    this.arena.enter();
    if (window.loaded === 0) return 'the window is empty';
    const column = window.oldest();
    const bank = column.segments.flatMap((segment) => segment.banks).find((bank) => LevoBank.busy(bank) !== 0);
    const busy = bank === undefined ? NONE : StationBank.oldest(bank, LevoBank.busy(bank));
    const station = retirement.committing || retirement.oldestUnfinished(column) || busy;
    if (station === NONE) return 'every station of the head column is idle';
    const instruction = stream.instructions[stations.slot[station]];
    return describeStation(station, instruction, guest.isa, window.timeTagOf(window.segmentOf(station)));
  }
}

export function levoLayout(config: LevoConfig): Layout {
  return {
    style: 'levo',
    columns: config['levo.columns'],
    groupsPerColumn: config['levo.groups'],
    stationsPerGroup: config['levo.stations'],
    groupsPerSegment: Math.min(config['levo.busSpan'], config['levo.groups']),
    deeColumns: config['levo.dee.paths'],
  };
}
