import { InputError } from '../../core/errors.js';
import { Hart } from '../../core/isa/hart.js';
import { Symbols } from '../../core/program/symbols.js';
import { MemoryHost, toBytes } from '../files/host.js';
import { checkFits, emptyMemory, instructionSet, type LoadOptions } from '../load.js';
import { LoadedGuest } from '../loaded-guest.js';
import type { AddressSpace } from '../memory/address-space.js';
import { Access, PAGE_BYTES } from '../memory/mappings.js';
import { restoreEnvironment, saveEnvironment } from './environment.js';
import { damaged, joinParts, splitParts } from './format.js';
import { Parts } from './parts.js';
import { type SavedGuest, savedGuestSchema } from './schema.js';

export type RestoreOptions = Pick<LoadOptions, 'name' | 'host' | 'memoryLimit'>;

const LONGEST_RUN = 256 * PAGE_BYTES;
const LONGEST_DESCRIPTION = 1 << 27;

/** All of a running guest, as bytes. The guest can go on running. No machine's state is in it. */
export function saveCheckpoint(guest: LoadedGuest): Uint8Array {
  if (guest.stop !== null) {
    throw new InputError(
      `the program ended after ${guest.hart.retired} instructions, before the checkpoint; choose an earlier point`,
    );
  }
  const parts = new Parts();
  const saved: SavedGuest = {
    wordBits: guest.isa.wordBits,
    hart: guest.hart.save(),
    memoryLimit: guest.memory.limit,
    mappings: guest.memory.mappings.list,
    pages: savePages(guest.memory, parts),
    symbols: guest.symbols.all.map(({ name, address, size }) => [name, address, size]),
    ...saveEnvironment(guest.environment, parts),
  };
  parts.add(toBytes(JSON.stringify(saved, (_, value) => (typeof value === 'bigint' ? String(value) : value))));
  return joinParts(parts.list);
}

/** A guest that goes on exactly as the saved one would have. Throws `InputError` if it cannot. */
export function restoreCheckpoint(bytes: Uint8Array, options: RestoreOptions = {}): LoadedGuest {
  const { name = 'the checkpoint', host = new MemoryHost() } = options;
  const parts = new Parts(splitParts(bytes, name), name);
  const saved = readDescription(parts);
  const memory = emptyMemory(options.memoryLimit ?? saved.memoryLimit);
  restoreMemory(memory, saved, parts);
  const hart = new Hart();
  hart.restore(saved.hart);
  const symbols = new Symbols(() => saved.symbols.map(([name, address, size]) => ({ name, address, size })));
  const { environment } = saved;
  const system = environment.kind === 'linux' && environment.course ? 'course' : environment.kind;
  const guest = new LoadedGuest(instructionSet(saved.wordBits), hart, memory, symbols, system);
  guest.environment = restoreEnvironment(guest, host, saved, parts);
  return guest;
}

let schema: ReturnType<typeof savedGuestSchema> | undefined;

function readDescription(parts: Parts): SavedGuest {
  const text = new TextDecoder().decode(parts.get(parts.list.length - 1, LONGEST_DESCRIPTION));
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damaged(parts.name, 'its description is not JSON');
  }
  schema ??= savedGuestSchema();
  const { data, error } = schema.safeParse(json);
  if (error) throw damaged(parts.name, `${JSON.stringify(error.issues[0].path.join('.'))} is wrong`);
  return data;
}

/** Neighbouring pages are compressed together. */
function savePages(memory: AddressSpace, parts: Parts): SavedGuest['pages'] {
  const runs: { address: number; length: number }[] = [];
  for (const address of memory.residentPages()) {
    const last = runs.at(-1);
    if (last && last.address + last.length === address && last.length < LONGEST_RUN) last.length += PAGE_BYTES;
    else runs.push({ address, length: PAGE_BYTES });
  }
  return runs.map(({ address, length }) => ({ address, part: parts.add(memory.read(address, length)) }));
}

function restoreMemory(memory: AddressSpace, { mappings, pages }: SavedGuest, parts: Parts): void {
  let reached = 0;
  for (const { start, end, access } of mappings) {
    if (start < reached) throw damaged(parts.name, 'its mappings overlap');
    memory.map(start, end, access);
    reached = end;
  }
  reached = 0;
  for (const { address, part } of pages) {
    const bytes = parts.get(part, LONGEST_RUN);
    if (address < reached || !memory.allows(address, bytes.length, Access.None)) {
      throw damaged(parts.name, 'a page is out of place');
    }
    memory.write(address, bytes);
    checkFits(memory, parts.name);
    reached = address + bytes.length;
  }
}
