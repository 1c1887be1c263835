import type { Lane } from './topology.js';

/** Stands beside the lanes for a station's request for a processing element or function unit. */
export const EXECUTE = -1;

/**
 * May hold back a sender that has won a bus or a unit; it then asks again in a later cycle. The protocol must
 * converge under any arbiter that does not refuse for ever.
 */
export interface Arbiter {
  /** `sender` is a station or a filter unit. */
  allows(resource: Lane | typeof EXECUTE, sender: object): boolean;
}
