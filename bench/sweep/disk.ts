import { randomBytes } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../core/errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full; free some space',
  EDQUOT: 'your disk quota is used up; free some space',
  EFBIG: 'it is over the limit on file size; raise the limit',
  EACCES: 'permission is denied; choose another --out',
  EROFS: 'the disk is read-only; choose another --out',
  ENOTDIR: 'a file stands where a folder should; choose another --out',
  EEXIST: 'a file stands where a folder should; choose another --out',
};

/** The results cannot be written. Unlike other trouble, that stops the whole study. */
export class DiskError extends InputError {}

/** Runs an action that writes at `path`, and turns the disk's refusal into advice. */
export function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const cause = CAUSES[code] ?? `${code}; put that right`;
    throw new DiskError(`cannot write ${path}: ${cause} and run the command again (finished points are kept)`);
  }
}

export function makeFolder(path: string): void {
  writing(path, () => mkdirSync(path, { recursive: true }));
}

/** The file appears whole or not at all, even if the power fails. */
export function writeDurably(path: string, data: string | Uint8Array): void {
  makeFolder(dirname(path));
  // Random, because processes on different computers may share both the folder and a process id.
  const draft = `${path}.${randomBytes(6).toString('hex')}.part`;
  writing(path, () => {
    try {
      writeFileSync(draft, data, { flush: true });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
