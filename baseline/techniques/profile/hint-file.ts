import * as z from 'zod';
import { InputError } from '../../../core/errors.js';
import type { Hints } from '../../../core/predict/hints.js';
import { hex } from '../../../core/program/symbols.js';

const HINTS_FORMAT = 1;

function hintFileSchema(): z.ZodType<Hints> {
  const count = z.int().nonnegative();
  const word = z
    .string()
    .regex(/^0x[0-9a-f]{1,8}$/i)
    .transform((text) => Number(text) | 0);

  return z.object({
    input: z.string().transform((text) => text.replace(/\p{Cc}/gu, ' ')),
    start: count,
    instructions: count,
    branches: z.array(
      z.object({
        pc: word,
        bits: word,
        executed: count,
        taken: count,
        mispredicted: count,
        merges: z.array(word),
        reach: count,
      }),
    ),
  });
}

/** JSON, with a branch on each line. */
export function formatHints({ branches, ...about }: Hints): string {
  const lines = branches.map((hint) =>
    JSON.stringify({ ...hint, pc: hex(hint.pc), bits: hex(hint.bits), merges: hint.merges.map((pc) => hex(pc)) }),
  );
  const head = JSON.stringify({ format: HINTS_FORMAT, ...about }).slice(0, -1);
  return `${head},"branches":[\n${lines.join(',\n')}\n]}\n`;
}

/** `name` is the file's, for messages. */
export function parseHints(document: unknown, name: string): Hints {
  const remedy = 'make one with --save-hints';
  const format = (document as { format?: unknown } | null)?.format;
  if (typeof format !== 'number') throw new InputError(`${name} is not a hint file; ${remedy}`);
  if (format !== HINTS_FORMAT)
    throw new InputError(`${name} has format ${format}, and this version reads format ${HINTS_FORMAT}; ${remedy}`);
  const { data, error } = hintFileSchema().safeParse(document);
  if (error) throw new InputError(`${name} is not a hint file (${error.issues[0].path.join('.')} is wrong); ${remedy}`);
  return data;
}
