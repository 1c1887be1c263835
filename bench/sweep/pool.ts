import { availableParallelism } from 'node:os';
import { InputError } from '../../core/errors.js';
import { WORKER_FILE } from './digest.js';
import type { Job, Outcome } from './job.js';
import type { Store } from './store.js';

/** More would gain nothing, and each has a heap of its own. */
const MOST_THREADS_A_CORE = 8;

export interface Request {
  readonly job: Job;
  readonly store: string;
}

/** An error's class does not survive the passage between threads, so a store that cannot be written is a reply. */
export type Reply = { readonly outcome: Outcome } | { readonly unstored: string };

/** Runs jobs on worker threads, each of which stores its own outcome. Skips must come before the jobs that need them. */
export async function runOnThreads(
  jobs: readonly Job[],
  store: Store,
  threads: number,
  ended: (job: Job, outcome: Outcome) => void,
  signal?: AbortSignal,
): Promise<void> {
  const { Piscina } = await import('piscina');
  signal?.throwIfAborted();
  const lanes = Math.min(threads, jobs.length, MOST_THREADS_A_CORE * availableParallelism());
  const pool = new Piscina<Request, Reply>({ filename: WORKER_FILE, minThreads: lanes, maxThreads: lanes });
  const skips = new Map<string | null, Promise<void>>();
  const queue = jobs.values();
  let stopped = false;

  async function run(job: Job): Promise<void> {
    if (job.task.type !== 'skip') await skips.get(job.program.start);
    const reply = await pool.run({ job, store: store.folder }).catch((error: Error): Reply => {
      if (stopped) throw error;
      const outcome = { error: `its worker died: ${error.message}` };
      store.write(job, outcome);
      return { outcome };
    });
    if ('unstored' in reply) throw new InputError(reply.unstored);
    ended(job, reply.outcome);
  }

  async function lane(): Promise<void> {
    for (const job of queue) {
      if (stopped) return;
      const running = run(job);
      if (job.task.type === 'skip') skips.set(job.key, running);
      await running;
    }
  }

  let abort = (): void => {};
  try {
    await new Promise((resolve, reject) => {
      abort = () => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      Promise.all(Array.from({ length: lanes }, lane)).then(resolve, reject);
    });
  } finally {
    stopped = true;
    signal?.removeEventListener('abort', abort);
    await pool.destroy();
  }
}
