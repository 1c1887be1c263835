/** How a `Kind.Serial` instruction ended. */
export enum SerialOutcome {
  /** It completed, and the hart's pc has advanced. */
  Done,
  /** The same, and earlier stores must now be visible to instruction fetch. */
  CodeFence,
  /** This outcome and those after it leave the hart unchanged, its pc still at the instruction. */
  EnvironmentCall,
  Breakpoint,
  FetchFault,
  IllegalInstruction,
  MisalignedAtomic,
  LoadFault,
  StoreFault,
}

/** What an atomic needs of memory. Both methods return false, and change nothing, if the access would fault. */
export interface DataMemory {
  readonly low: number;
  readonly high: number;
  load(address: number, bytes: number): boolean;
  store(address: number, bytes: number, low: number, high: number): boolean;
}
