import { Ring, rings } from '../core/arena/ring.js';
import { type Transfer, type TransferKind, transfers } from './transfer.js';

/** The first-in, first-out buffer at a filter unit's output. Senders check `hasRoom` and wait; nothing is dropped. */
export const TransferQueue = {
  hasRoom(queue: Ring, capacity: number): boolean {
    return rings.length[queue] < capacity;
  },

  /** Returns the new entry, to be given its bytes if it has any. */
  push(queue: Ring, kind: TransferKind, address: number, group: number, readyAt: number): Transfer {
    const transfer = Ring.push(queue);
    transfers.kind[transfer] = kind;
    transfers.address[transfer] = address;
    transfers.group[transfer] = group;
    transfers.readyAt[transfer] = readyAt;
    return transfer;
  },
};
