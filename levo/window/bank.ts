import { type Instruction, Kind, NO_REGISTER, REGISTERS } from '../../core/isa/instruction.js';
import { OperandBlock } from '../../core/station/operand-block.js';
import { Snarf } from '../../core/station/snarf-rule.js';
import { BANK_STATIONS, StationBank } from '../../core/station/station-bank.js';
import { lowestBit } from '../../core/station/word.js';
import type { Stream } from '../fetch/stream.js';
import type { Observer } from '../observer.js';
import type { LevoStation } from './station.js';

/**
 * Whole sharing groups of one segment, with the state bits that only Levo has, and their address comparators.
 *
 * A column is loaded at once, so all stations between two writers of a register hear the same transfers of it and
 * share an operand block. The blocks of a register form a chain in program order, and a broadcast walks down it.
 */
export class LevoBank extends StationBank<LevoStation> {
  /** The bank below it in the segment. */
  next: LevoBank | null = null;
  /** Has a predicate transfer to send. */
  predicating = 0;
  /** Has to ask for predicates to be sent again. */
  resending = 0;
  /** Its latest execution gave a next address other than the one that the window follows. */
  astray = 0;
  /** Has more to do than forward a result when its execution ends. */
  eventful = 0;
  /** Is in an execution of more than one cycle. */
  slow = 0;
  /** Holds a predicted source, which it must still ask for. */
  guessing = 0;
  /** The stations that wanted a bus as this cycle's bus phase began. What that phase causes waits a cycle. */
  contending = 0;
  /** The stations whose processing element has been given away in this cycle. */
  served = 0;
  /** Bit `register % 32` is set for every register that a station here names. */
  named = 0;

  readonly none = new OperandBlock(this);
  /** For each register, the block of the stations up to its first writer here. */
  private readonly heads: OperandBlock[] = [];
  /** While loading: the block that the next station would share, at its register number plus one. */
  private readonly tails: OperandBlock[] = [this.none];

  constructor(
    readonly firstRow: number,
    private readonly observer: Observer | null,
  ) {
    super();
    this.none.requested = true;
    for (let register = 0; register < REGISTERS; register++) {
      this.heads.push(new OperandBlock(this));
      this.tails.push(this.none);
      this.unlink(register);
    }
  }

  /** Stations that keep their part of the window from having converged. */
  busy(): number {
    const results = this.writers & (this.differing | this.owing);
    const working = this.unfinished() | this.requesting | this.loading | results | this.astray;
    return (
      (working & this.enabled) | this.relaying | this.relayWaiting | this.storesDue | this.predicating | this.resending
    );
  }

  override vacate(bits: number): void {
    super.vacate(bits);
    this.predicating &= ~bits;
    this.resending &= ~bits;
    this.astray &= ~bits;
    this.guessing &= ~bits;
  }

  /** Loads `count` stations, enabled. The first `idle` only hold their place in the chain of predicates. */
  load(stream: Stream, firstSerial: number, count: number, idle: number): void {
    const { stations, none } = this;
    this.clear();
    let acting = 0;
    let writers = 0;
    for (let at = 0; at < count; at++) {
      const station = stations[at];
      const entry = stream.at(firstSerial + at);
      const { instruction } = entry;
      station.load(entry);
      // A serial instruction acts on the architected state at the head, and has no business on the buses.
      if (at < idle || instruction.kind === Kind.Serial) {
        station.unwire(none);
      } else {
        acting |= station.bit;
        writers |= this.wire(station, instruction);
      }
    }
    this.lacking1 = acting & ~none.first;
    this.lacking2 = acting & ~none.second;
    this.occupy(count === 0 ? 0 : ~(-2 << (count - 1)), acting, writers);
  }

  private clear(): void {
    for (let bits = this.stores; bits !== 0; bits &= bits - 1) this.oldest(bits).memory.clearStore();
    for (let bits = this.named; bits !== 0; bits &= bits - 1) {
      for (let register = lowestBit(bits); register < REGISTERS; register += BANK_STATIONS) this.unlink(register);
    }
    this.vacate(-1);
    this.named = 0;
    this.stale = 0;
    this.forwarded = 0;
    this.lacking3 = 0;
    this.none.first = 0;
    this.none.second = 0;
  }

  private unlink(register: number): void {
    const head = this.heads[register];
    head.load(register);
    this.tails[register + 1] = head;
  }

  /** Joins the station to the chains of its registers. Returns its bit if it has a destination. */
  private wire(station: LevoStation, { source1, source2, source3, destination }: Instruction): number {
    const { tails } = this;
    const { bit } = station;
    const first = tails[source1 + 1];
    const second = tails[source2 + 1];
    first.first |= bit;
    second.second |= bit;
    station.source1 = first;
    station.source2 = second;
    this.named |= (1 << source1) | (1 << source2) | (1 << source3) | (1 << destination);
    if (source3 !== NO_REGISTER) {
      station.source3 = tails[source3 + 1];
      station.source3.third |= bit;
      this.lacking3 |= bit;
    } else if (station.source3 !== this.none) {
      station.source3 = this.none;
    }
    const previous = tails[destination + 1];
    station.previous = previous;
    if (destination === NO_REGISTER) return 0;
    const { output } = station;
    output.load(destination);
    previous.overwriter = bit;
    previous.younger = output;
    tails[destination + 1] = output;
    return bit;
  }

  /** Where a transfer from above the bank enters the register's chain. */
  headOf(register: number): OperandBlock | null {
    return ((this.named >> register) & 1) === 0 ? null : this.heads[register];
  }

  /** Offers a transfer to a chain, from one block on. Beyond a block that knows a closer writer, all do. */
  broadcast(from: OperandBlock | null, tag: number, low: number, high: number): void {
    const { observer } = this;
    for (let block = from; block !== null; block = block.younger) {
      const heldTag = block.tag;
      const outcome = block.snarf(tag, low, high);
      if (observer !== null) observer.snooped(this, block, outcome, heldTag);
      else if (outcome === Snarf.Ignored) return;
    }
  }

  /** Tells a chain, from one block on, that the station with this tag is going to send its register. */
  promise(from: OperandBlock | null, tag: number): void {
    for (let block = from; block !== null && block.tag < tag; block = block.younger) block.tag = tag;
  }

  /** Takes over the state bits of some stations from the same place on a disjoint path. */
  adopt(other: LevoBank, bits: number): void {
    const take = (own: number, others: number): number => (own & ~bits) | (others & bits);
    this.vacate(bits);
    this.live |= bits;
    this.enabled |= other.enabled & bits;
    this.lacking1 = take(this.lacking1, other.lacking1);
    this.lacking2 = take(this.lacking2, other.lacking2);
    this.lacking3 = take(this.lacking3, other.lacking3);
    this.requesting = take(this.requesting, other.requesting);
    this.stale = take(this.stale, other.stale);
    this.executing = take(this.executing, other.executing);
    this.eventful = take(this.eventful, other.eventful);
    this.slow = take(this.slow, other.slow);
    this.forwarded = take(this.forwarded, other.forwarded);
    this.differing = take(this.differing, other.differing);
    this.owing = take(this.owing, other.owing);
    this.relaying = take(this.relaying, other.relaying);
    this.relayWaiting = take(this.relayWaiting, other.relayWaiting);
    this.loads = take(this.loads, other.loads);
    this.incomplete = take(this.incomplete, other.incomplete);
    this.loadedWords |= other.loadedWords;
  }
}
