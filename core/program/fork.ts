import type { BareMetal } from './bare-metal/bare-metal.js';
import { restoreEnvironment, saveEnvironment } from './checkpoint/environment.js';
import type { PartStore } from './checkpoint/parts.js';
import type { Guest } from './guest.js';
import { MemoryHost } from './host.js';
import type { Linux } from './linux/linux.js';

/**
 * A copy of a running guest that can go ahead without effect on it. The copy's writes to files are private, its output
 * and warnings are dropped, and it sees the same standard input, unless a person types that. Use it and `close` it
 * before the original runs on.
 */
export function forkGuest(guest: Guest): Guest {
  const { files, input } = (guest.environment as Linux | BareMetal).files;
  let peeked = 0;
  const read = (bytes: Uint8Array): number => {
    const count = input.peek(bytes, peeked);
    peeked += count;
    return count;
  };
  const host = Object.assign(new MemoryHost({ base: files, outputLimit: 0 }), { read });
  const list: Uint8Array[] = [];
  const parts: PartStore = { name: 'the guest', add: (bytes) => list.push(bytes.slice()) - 1, get: (at) => list[at] };
  const saved = structuredClone(saveEnvironment(guest, parts));
  saved.files.inputConsumed = 0;
  const fork = guest.copy();
  fork.environment = restoreEnvironment(fork, host, saved, parts);
  return fork;
}
