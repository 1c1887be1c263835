import * as z from 'zod';
import { CONTROL_REGISTERS } from '../../core/isa/hart.js';
import { REGISTERS } from '../../core/isa/instruction.js';
import { DIALECTS } from '../dialects.js';
import { MOST_DESCRIPTORS } from '../files/open-files.js';
import { Resource, UNLIMITED } from '../linux/settings.js';
import { SIGNALS } from '../linux/signals.js';
import { ADDRESS_LIMIT, PAGE_BYTES } from '../memory/mappings.js';

/** The last part of a checkpoint, as JSON. What format 1 lacks is optional. It takes 15 ms to build, so only on demand. */
export function savedGuestSchema() {
  const int32 = z.int32();
  const count = z.int().min(0);
  /** A value that the guest chose, and so may be anything that a register holds. */
  const word = z.number().min(0);
  const nanoseconds = word.refine(Number.isInteger);
  const address = count.max(ADDRESS_LIMIT);
  const page = address.multipleOf(PAGE_BYTES);
  const part = count;
  const path = z
    .string()
    .min(1)
    .max(8192)
    .regex(/^[^\0]*$/);
  const bits = z.codec(z.string().regex(/^\d{1,20}$/), z.bigint(), { decode: BigInt, encode: String });
  const signal = count.min(1).max(SIGNALS);

  const hart = z.object({
    pc: int32,
    registers: z
      .array(int32)
      .length(2 * REGISTERS)
      .refine(([low, high]) => low === 0 && high === 0),
    floatFlags: count.max(31),
    roundingMode: count.max(7),
    retired: count.max(2 ** 52),
    reserved: z.boolean(),
    reservation: int32,
    privilege: count.max(3),
    control: z.array(int32).length(2 * CONTROL_REGISTERS),
  });

  const open = { flags: int32, position: count };

  const description = z.discriminatedUnion('kind', [
    z.object({ ...open, kind: z.literal('stream'), stream: z.enum(['stdin', 'stdout', 'stderr']) }),
    z.object({ ...open, kind: z.literal('file'), path, size: count }),
    /** Descriptions of one file name the same part. */
    z.object({ ...open, kind: z.literal('unnamed'), part, inode: count.optional() }),
    z.object({ ...open, kind: z.literal('directory'), path: path.nullable(), entries: z.array(path) }),
    z.object({ ...open, kind: z.literal('device'), name: z.enum(['null', 'zero', 'full', 'random']) }),
    /** Both ends of a pipe name the same part. */
    z.object({ ...open, kind: z.literal('pipe'), part }),
  ]);

  const files = z.object({
    /** Null here, and for an open directory, if it has been removed. */
    directory: path.nullable(),
    inputConsumed: count,
    descriptions: z.array(description),
    descriptors: z
      .array(z.object({ descriptor: count.max(MOST_DESCRIPTORS - 1), description: count, closeOnExec: z.boolean() }))
      .max(MOST_DESCRIPTORS),
    changed: z.array(z.object({ path, contents: z.union([part, z.enum(['directory', 'removed'])]) })),
    /** The numbers that do not follow from a file's name. */
    inodes: z.array(z.object({ path, number: count })).default([]),
    inodesMade: count.default(0),
  });

  const place = { start: page, end: page, offset: count };
  const limit = z.number().min(UNLIMITED).refine(Number.isInteger);

  const linux = z.object({
    kind: z.literal('linux'),
    layout: z.object({ heapStart: page, heapEnd: address, stackBottom: page, stackTop: page }),
    mapped: z.array(z.object({ ...place, description: count.nullable(), shared: z.boolean() })).optional(),
    /** Format 1 has this instead: only the shared mappings of files that are open for writing. */
    shared: z.array(z.object({ ...place, description: count })).optional(),
    settings: z
      .object({
        umask: count,
        niceness: int32,
        name: z.string(),
        limits: z.array(z.tuple([limit, limit])).length(Resource.Count),
        args: z.array(z.string()).readonly().optional(),
        environment: z.array(z.string()).readonly().optional(),
      })
      .optional(),
    signals: z.object({
      actions: z.record(z.string().regex(/^\d{1,2}$/), z.object({ handler: word, flags: int32, mask: bits })),
      blocked: bits,
      pending: z.array(z.object({ signal, code: int32, address: bits })),
      stack: z.object({ address: word, size: word }),
      trampoline: page,
    }),
    time: z.object({
      slept: nanoseconds,
      timers: z.array(z.object({ expiry: nanoseconds, interval: nanoseconds })).length(3),
    }),
    course: z
      .object({
        dialect: z.enum(DIALECTS).exclude(['gnu']),
        generators: z.record(z.string(), count),
        blocks: z.record(z.string(), count),
      })
      .optional(),
  });

  const bareMetal = z.object({
    kind: z.literal('bare-metal'),
    commandLine: z.string(),
    heapStart: address,
    tohost: int32.nullable(),
    fromhost: int32.nullable(),
    tohostBytes: count.max(255),
    lastError: count,
    readsPastEnd: count,
  });

  return z.object({
    wordBits: z.literal([32, 64]),
    hart,
    memoryLimit: count,
    mappings: z.array(
      z.object({ start: page, end: page, access: count.max(7) }).refine(({ start, end }) => start < end),
    ),
    pages: z.array(z.object({ address: page, part })),
    /** As name, address and size. */
    symbols: z.array(z.tuple([z.string(), int32, word])),
    files,
    environment: z.discriminatedUnion('kind', [linux, bareMetal]),
  });
}

export type SavedGuest = z.output<ReturnType<typeof savedGuestSchema>>;
export type SavedFiles = SavedGuest['files'];
export type SavedDescription = SavedFiles['descriptions'][number];
