import type { IssueStation } from './issue-station.js';

export const BANK_STATIONS = 32;

/**
 * The request lines of up to 32 neighbouring stations, a bit a station with the oldest lowest. Arbiters read these
 * instead of visiting stations, so a quiet station costs nothing.
 */
export class StationBank<Station extends IssueStation = IssueStation> {
  readonly stations: Station[] = [];
  /** Holds an instruction that has not been squashed. */
  live = 0;
  enabled = 0;
  /** Has no result yet for its present operands, or holds memory bytes that are not yet confirmed. */
  unfinished = 0;
  /** Has all its sources and wants to execute. */
  ready = 0;
  executing = 0;
  /** May have a register to ask for. */
  requesting = 0;
  /** Has a register value to broadcast. */
  forwarding = 0;
  /** Is disabled and must relay, but lacks the previous value. */
  relaying = 0;
  /** Is a load with an address, and so snoops memory transfers. */
  loads = 0;
  /** Is a load with bytes to ask for. */
  loading = 0;
  /** Is a store whose bytes are out on the bus. */
  stores = 0;
  /** Has a store or a nullify to broadcast. */
  storing = 0;

  /** The oldest station among `bits`. */
  oldest(bits: number): Station {
    return this.stations[31 - Math.clz32(bits & -bits)];
  }

  /** Stations that keep their part of the window from having converged. */
  busy(): number {
    return (
      ((this.unfinished | this.requesting | this.loading) & this.enabled) |
      this.forwarding |
      this.relaying |
      this.storing
    );
  }

  /** Empties the stations among `bits`. */
  vacate(bits: number): void {
    const kept = ~bits;
    this.live &= kept;
    this.enabled &= kept;
    this.unfinished &= kept;
    this.ready &= kept;
    this.executing &= kept;
    this.requesting &= kept;
    this.forwarding &= kept;
    this.relaying &= kept;
    this.loads &= kept;
    this.loading &= kept;
    this.stores &= kept;
    this.storing &= kept;
  }
}
