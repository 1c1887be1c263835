import { type Instruction, Kind, NO_REGISTER } from '../core/isa/instruction.js';
import { BANK_STATIONS, StationBank } from '../core/station/station-bank.js';
import type { SourceBlock } from './source-block.js';
import { FlowStation } from './station.js';

/** The parts of a bank's table of comparators. Each register part begins with a place for `NO_REGISTER`. */
export enum Names {
  /** The places in a part: as many as `REGISTERS`. */
  Each = 64,
  First = 1,
  Second = First + Each + 1,
  Third = Second + Each + 1,
  Destination = Third + Each + 1,
  Kind = Destination + Each,
  Loaded = Kind + 16,
  Stored = Loaded + Each,
  End = Stored + Each,
}

/** Words share memory comparators, so a match there is only a hint. */
export function comparatorOf(address: number): number {
  return (address >> 3) & (Names.Each - 1);
}

/** 32 neighbouring stations, with the state bits that only OpTiFlow has, and their address comparators. */
export class FlowBank extends StationBank<FlowStation> {
  /** Its neighbours in the window. */
  older: FlowBank | null = null;
  younger: FlowBank | null = null;
  /** For each register, kind of operation or word, the stations that name it; vacant ones too. */
  readonly names = new Int32Array(Names.End);

  /** Has to ask for its first, second or third source. */
  wanting1 = 0;
  wanting2 = 0;
  wanting3 = 0;
  /** Has that request to make, or has not had its answer. */
  unanswered1 = 0;
  unanswered2 = 0;
  unanswered3 = 0;
  /** Has a third source. */
  fused = 0;
  /** Executes in the station, and needs no function unit. */
  local = 0;
  /** Has had a result from a function unit since it last forwarded. */
  returned = 0;
  /** Is a load that waits for a port of the data cache. */
  queued = 0;
  /** Is a load that waits for the data cache's reply. */
  awaiting = 0;
  /** Those of them whose reply has come, and needs a bus. */
  replying = 0;
  /** Is a branch or jump whose latest outcome is not the fetched path. */
  astray = 0;
  /** Has redirected fetch. */
  redirected = 0;
  /** Has won a forwarding bus in this cycle, for itself or for the reply to it. */
  sending = 0;
  receiving = 0;

  constructor() {
    super();
    for (let row = 0; row < BANK_STATIONS; row++) this.stations.push(new FlowStation(this, 1 << row));
  }

  unanswered(): number {
    return this.unanswered1 | this.unanswered2 | this.unanswered3;
  }

  /** Has not yet sent the result that it holds. */
  untold(): number {
    return this.writers & (this.differing | ~this.forwarded);
  }

  /** Its result may yet change, even if nothing older does. */
  undecided(): number {
    return (this.unfinished() | this.unanswered() | this.loading | this.queued | this.awaiting) & this.live;
  }

  /** Is undecided, or has something to tell younger stations. */
  unsettled(): number {
    return this.undecided() | ((this.untold() | this.storesDue) & this.live);
  }

  override forwarding(): number {
    return super.forwarding() | (this.returned & this.writers & (this.differing | this.owing));
  }

  /** Loads a vacant station. A serial instruction acts at the head, and has no business on the buses. */
  load(station: FlowStation, instruction: Instruction): void {
    const { names } = this;
    const { bit } = station;
    const { kind } = instruction;
    const idle = kind === Kind.Serial ? NO_REGISTER : 0;
    const source1 = instruction.source1 | idle;
    const source2 = instruction.source2 | idle;
    const source3 = instruction.source3 | idle;
    const destination = instruction.destination | idle;
    station.instruction = instruction;
    station.kind = kind;
    station.destination = destination;
    station.executions = 0;
    station.away = 0;
    station.source1.listen(source1);
    station.source2.listen(source2);
    names[Names.First + source1] |= bit;
    names[Names.Second + source2] |= bit;
    names[Names.Destination + destination] |= bit;
    names[Names.Kind + kind] |= bit;
    // The sign of a register number tells whether there is one.
    const first = bit & ~(source1 >> 31);
    const second = bit & ~(source2 >> 31);
    this.lacking1 |= first;
    this.wanting1 |= first;
    this.unanswered1 |= first;
    this.lacking2 |= second;
    this.wanting2 |= second;
    this.unanswered2 |= second;
    if ((source3 & station.source3.register) !== NO_REGISTER) this.loadThird(station, source3);
    if (kind === Kind.Store) station.memory.clearStore();
    this.occupy(bit, bit & ~idle, bit & ~(destination >> 31));
  }

  private loadThird({ bit, source3 }: FlowStation, register: number): void {
    source3.listen(register);
    if (register === NO_REGISTER) return;
    this.names[Names.Third + register] |= bit;
    this.fused |= bit;
    this.lacking3 |= bit;
    this.wanting3 |= bit;
    this.unanswered3 |= bit;
  }

  /** A load or store has an address, and its comparators take it. */
  aim(part: Names.Loaded | Names.Stored, { bit, address, instruction }: FlowStation): void {
    this.names[part + comparatorOf(address)] |= bit;
    this.names[part + comparatorOf(address + instruction.bytes - 1)] |= bit;
  }

  /** The block has made its request or heard a transfer. */
  reviewAnswer(block: SourceBlock): void {
    if (!block.isAnswered()) return;
    this.unanswered1 &= ~block.first;
    this.unanswered2 &= ~block.second;
    this.unanswered3 &= ~block.third;
  }

  /** These loads have had their replies, or are about to have new addresses. */
  forgetRequests(bits: number): void {
    this.queued &= ~bits;
    this.awaiting &= ~bits;
    this.replying &= ~bits;
  }

  /** Empties a station that has settled, and so has no other bit set that anyone heeds. */
  release(bit: number): void {
    const kept = ~bit;
    this.live &= kept;
    this.enabled &= kept;
    this.returned &= kept;
    this.loads &= kept;
    this.stores &= kept;
  }

  /** Empties the stations among `bits`, and leaves them ready to be loaded. */
  override vacate(bits: number): void {
    const { names } = this;
    const kept = ~bits;
    super.vacate(bits);
    this.forgetRequests(bits);
    this.lacking1 &= kept;
    this.lacking2 &= kept;
    this.lacking3 &= kept;
    this.wanting1 &= kept;
    this.wanting2 &= kept;
    this.wanting3 &= kept;
    this.unanswered1 &= kept;
    this.unanswered2 &= kept;
    this.unanswered3 &= kept;
    this.fused &= kept;
    this.local &= kept;
    this.returned &= kept;
    this.astray &= kept;
    this.redirected &= kept;
    if (kept === 0) names.fill(0);
    else for (let name = 0; name < Names.Loaded; name++) names[name] &= kept;
  }
}
