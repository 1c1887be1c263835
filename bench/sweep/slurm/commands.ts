import { execFile } from 'node:child_process';
import { userInfo } from 'node:os';
import { promisify } from 'node:util';
import { InputError } from '../../../core/errors.js';

/** Slurm's own default, for a site that does not tell. */
const DEFAULT_ARRAY_SIZE = 1001;

async function slurm(command: string, args: readonly string[], remedy: string): Promise<string> {
  // A user's preferred filters and formats would hide our jobs from us.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SQUEUE_')));
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: 2 ** 28 })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === 'ENOENT') {
      throw new InputError(`${command} is not on the PATH; use --slurm on a cluster's login node, or leave it out`);
    }
    const said = (stderr || message)
      .trim()
      .replaceAll(`${command}: `, '')
      .replace(/\s*\n\s*/g, '; ');
    throw new InputError(`${command} failed (${said}); ${remedy}`);
  }
}

/** The most tasks that the site allows in one array. */
export async function siteArraySize(): Promise<number> {
  const config = await slurm('scontrol', ['show', 'config'], 'give --array-size');
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_ARRAY_SIZE);
  if (size === 0) throw new InputError('this site has switched job arrays off; run without --slurm inside one job');
  return Math.min(size, Number(/max_array_tasks=(\d+)/.exec(config)?.[1] ?? size));
}

/** The user's jobs that are waiting, running or being requeued: their array's id, by job name. */
export async function queuedJobs(): Promise<Map<string, string>> {
  const args = ['--noheader', '--all', `--user=${userInfo().uid}`, '--format=%F %j'];
  const listing = await slurm('squeue', args, 'run the command again when Slurm answers');
  return new Map([...listing.matchAll(/^(\d+) (.*)$/gm)].map(([, id, name]) => [name, id]));
}

/** Returns the job's id. */
export async function submit(args: readonly string[]): Promise<string> {
  const remedy = 'check --partition, --time and --memory, or raise --batch if the site limits the number of jobs';
  const reply = await slurm('sbatch', ['--parsable', ...args], remedy);
  return /^\d+/m.exec(reply)?.[0] ?? reply.trim();
}
