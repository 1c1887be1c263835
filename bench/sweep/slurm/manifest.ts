import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildDigest } from '../digest.js';
import { writeDurably } from '../disk.js';
import type { Job } from '../job.js';

/** What the tasks of an array read from the shared folder. */
export interface Manifest {
  readonly build: string;
  readonly store: string;
  /** The jobs of each task. */
  readonly tasks: readonly (readonly Job[])[];
}

const MANIFEST = 'tasks.json';

export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8'));
}

export function writeManifest(folder: string, store: string, tasks: Manifest['tasks']): void {
  writeDurably(join(folder, MANIFEST), JSON.stringify({ build: buildDigest(), store, tasks } satisfies Manifest));
}
