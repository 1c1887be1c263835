import type { Lane } from './topology.js';

/** Stands beside the lanes for a station's request for a processing element or function unit. */
export const EXECUTE = -1;

/** A station, or the negative of a number that names anything else that sends, such as a filter unit. */
export type Sender = number;

export function isStation(sender: Sender): boolean {
  return sender > 0;
}

/**
 * May hold back a sender that has won a bus or a unit; it then asks again in a later cycle. The protocol must
 * converge under any arbiter that does not refuse for ever.
 */
export interface Arbiter {
  allows(resource: Lane | typeof EXECUTE, sender: Sender): boolean;
}
