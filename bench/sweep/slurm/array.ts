import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { WORKER_FILE } from '../digest.js';
import { writeDurably } from '../disk.js';
import type { Store } from '../store.js';
import { queuedJobs, submit } from './commands.js';
import { type Manifest, readManifest, writeManifest } from './manifest.js';

export interface JobArray {
  /** Of the Slurm job and of its folder. An id would not do: it is known only after submission, and is used again. */
  readonly name: string;
  readonly id: string;
  readonly folder: string;
  readonly tasks: Manifest['tasks'];
}

function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

export async function submitArray(
  root: string,
  store: Store,
  tasks: Manifest['tasks'],
  options: readonly string[],
): Promise<JobArray> {
  const name = `resflow-${randomBytes(5).toString('hex')}`;
  const folder = join(root, name);
  const script = join(folder, 'task.sh');
  writeManifest(folder, store.folder, tasks);
  const command = [process.execPath, WORKER_FILE, folder].map(quote).join(' ');
  writeDurably(script, `#!/bin/sh\nexec ${command} "$SLURM_ARRAY_TASK_ID"\n`);
  try {
    const id = await submit([
      '--ntasks=1',
      '--requeue',
      '--open-mode=append',
      ...options,
      `--job-name=${name}`,
      `--array=0-${tasks.length - 1}`,
      `--chdir=${folder}`,
      // Slurm reads a percent sign anywhere in the path as a pattern.
      `--output=${join(folder.replaceAll('%', '%%'), '%a.log')}`,
      script,
    ]);
    return { name, id, folder, tasks };
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}

/** The arrays that earlier commands submitted from this folder, and that Slurm still holds. */
export async function liveArrays(root: string): Promise<JobArray[]> {
  const queued = await queuedJobs();
  return (existsSync(root) ? readdirSync(root) : []).flatMap((name) => {
    const id = queued.get(name);
    const folder = join(root, name);
    return id === undefined ? [] : [{ name, id, folder, tasks: readManifest(folder).tasks }];
  });
}

/** Why a task left no outcome, as far as its log tells. */
export function explainLoss({ id, folder }: JobArray, task: number): string {
  const log = join(folder, `${task}.log`);
  if (!existsSync(log)) return `Slurm task ${id}_${task} was cancelled, or its node cannot reach ${folder}`;
  const last = readFileSync(log, 'utf8').trim().split('\n').at(-1);
  return `Slurm task ${id}_${task} ended without a result${last ? ` (${last})` : ''}; see ${log}`;
}
