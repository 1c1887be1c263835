import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Outcome } from '../job.js';
import type { Store } from '../store.js';
import { explainLoss, type JobArray, liveArrays, submitArray } from './array.js';
import { queuedJobs, siteArraySize } from './commands.js';

export interface SlurmOptions {
  readonly partition?: string;
  /** For each task, in sbatch's notation. */
  readonly time?: string;
  readonly memory?: string;
  /** Further options for sbatch, such as `--account=lab`. */
  readonly sbatch?: readonly string[];
  /** The most tasks in one array. The default is the site's limit. */
  readonly arraySize?: number;
  /** Points that one task runs, one after another. The default is 1. */
  readonly batch?: number;
  /** How often a task that ends without a result is submitted again. The default is 1. */
  readonly retries?: number;
  /** False submits and returns. */
  readonly wait?: boolean;
}

export interface ClusterEvents {
  ended(job: Job, outcome: Outcome): void;
  note(message: string): void;
  readonly signal?: AbortSignal;
}

/** The controller serves a whole site, so we ask it less and less often. */
const FIRST_POLL_MILLISECONDS = 500;
const LAST_POLL_MILLISECONDS = 30_000;
/** A controller that restarts is silent for a while, and its jobs go on. */
const TOLERATED_SILENCES = 5;

function slices<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** Runs jobs as Slurm job arrays. Tasks and this process meet only in the store, so it may stop and start again. */
export class Cluster {
  private readonly left = new Map<string, Job>();

  constructor(
    private readonly folder: string,
    private readonly store: Store,
    private readonly options: SlurmOptions,
    private readonly events: ClusterEvents,
  ) {}

  async run(jobs: readonly Job[]): Promise<void> {
    for (const job of jobs) this.left.set(job.key, job);
    let arrays = await liveArrays(this.folder);
    arrays = arrays.filter(({ tasks }) => tasks.flat().some(({ key }) => this.left.has(key)));
    if (arrays.length > 0)
      this.events.note(`Slurm still holds ${arrays.map(({ id }) => id).join(', ')} from an earlier run`);
    for (let attempt = 0; ; attempt++) {
      this.gather();
      arrays.push(...(await this.submitAllBut(arrays)));
      if (this.options.wait === false) return;
      await this.wait(arrays);
      if (this.left.size === 0) return;
      if (attempt >= (this.options.retries ?? 1)) return this.giveUp(arrays);
      this.events.note(`${this.left.size} ended without a result, and will be submitted again`);
      arrays = [];
    }
  }

  private async submitAllBut(live: readonly JobArray[]): Promise<JobArray[]> {
    const held = new Set(live.flatMap(({ tasks }) => tasks.flat().map(({ key }) => key)));
    const jobs = [...this.left.values()].filter(({ key }) => !held.has(key));
    const isSkip = (job: Job): boolean => job.task.type === 'skip';
    const skips = await this.submit(jobs.filter(isSkip), 1, []);
    const before = [...live.filter(({ tasks }) => isSkip(tasks[0][0])), ...skips];
    // Not afterok: a point whose checkpoint is missing makes its own.
    const after = before.length === 0 ? [] : [`--dependency=afterany:${before.map(({ id }) => id).join(':')}`];
    const rest = jobs.filter((job) => !isSkip(job));
    return [...skips, ...(await this.submit(rest, this.options.batch ?? 1, after))];
  }

  private async submit(jobs: readonly Job[], batch: number, more: readonly string[]): Promise<JobArray[]> {
    if (jobs.length === 0) return [];
    const { partition, time, memory, sbatch = [], arraySize } = this.options;
    const given = Object.entries({ partition, time, mem: memory }).filter(([, value]) => value !== undefined);
    const options = [...given.map(([name, value]) => `--${name}=${value}`), ...sbatch, ...more];
    const arrays: JobArray[] = [];
    for (const tasks of slices(slices(jobs, batch), arraySize ?? (await siteArraySize()))) {
      this.events.signal?.throwIfAborted();
      const array = await submitArray(this.folder, this.store, tasks, options);
      this.events.note(`Submitted Slurm job ${array.id}, an array of ${tasks.length}`);
      arrays.push(array);
    }
    return arrays;
  }

  private async wait(arrays: readonly JobArray[]): Promise<void> {
    let silences = 0;
    for (let pause = FIRST_POLL_MILLISECONDS; this.left.size > 0; pause *= 1.15) {
      await sleep(Math.min(pause, LAST_POLL_MILLISECONDS), undefined, { signal: this.events.signal });
      // The queue is read before the store, or a task that ended between the two would count as lost.
      const queued = await queuedJobs().catch((error) => {
        if (++silences > TOLERATED_SILENCES) throw error;
        return null;
      });
      this.gather();
      if (queued === null) continue;
      silences = 0;
      if (!arrays.some(({ name }) => queued.has(name))) return;
    }
  }

  private gather(): void {
    const present = this.store.keys();
    for (const job of this.left.values()) {
      const outcome = present.has(job.key) ? this.store.read(job) : null;
      if (outcome !== null) this.end(job, outcome);
    }
  }

  private giveUp(arrays: readonly JobArray[]): void {
    for (const array of arrays) {
      for (const [task, jobs] of array.tasks.entries()) {
        for (const job of jobs.filter(({ key }) => this.left.has(key))) {
          const outcome = { error: explainLoss(array, task) };
          this.store.write(job, outcome);
          this.end(job, outcome);
        }
      }
    }
  }

  private end(job: Job, outcome: Outcome): void {
    this.left.delete(job.key);
    this.events.ended(job, outcome);
  }
}
