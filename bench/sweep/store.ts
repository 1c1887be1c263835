import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { digestSeen } from './digest.js';
import { writeDurably, writing } from './disk.js';
import type { Job, Outcome } from './job.js';

const FORMAT = 1;

/** Outcomes, a file each, so that threads and computers share the folder with no lock and a crash loses none. */
export class Store {
  constructor(readonly folder: string) {}

  /** Null if the job has not run, or the files that its guest read have changed since. */
  read(job: Job): Outcome | null {
    const outcome = this.parse(job.key);
    if (outcome === null) return null;
    const files = Object.entries(outcome.files ?? {});
    if (files.some(([path, digest]) => digestSeen(job.program.directory, path) !== digest)) return null;
    const lostCheckpoint =
      job.task.type === 'skip' && outcome.error === undefined && !existsSync(this.checkpoint(job.key));
    return lostCheckpoint ? null : outcome;
  }

  /** Of the records present. On a network disk one listing is far cheaper than a look for each. */
  keys(): Set<string> {
    const names = readdirSync(this.folder).filter((name) => name.endsWith('.json'));
    return new Set(names.map((name) => name.slice(0, -'.json'.length)));
  }

  write(job: Job, outcome: Outcome): void {
    writeDurably(this.record(job.key), JSON.stringify({ format: FORMAT, name: job.name, ...outcome }));
  }

  forget(job: Job): void {
    const path = this.record(job.key);
    writing(path, () => rmSync(path, { force: true }));
  }

  /** Where the state after a program's skipped part is kept. */
  checkpoint(key: string): string {
    return join(this.folder, `${key}.checkpoint`);
  }

  private record(key: string): string {
    return join(this.folder, `${key}.json`);
  }

  private parse(key: string): Outcome | null {
    let record: Outcome & { format?: number };
    try {
      record = JSON.parse(readFileSync(this.record(key), 'utf8')) ?? {};
    } catch {
      // Missing or damaged: either way the job runs again.
      return null;
    }
    if (Number(record.format) > FORMAT) {
      throw new InputError(`${this.record(key)} is from a newer resflow; upgrade, or choose another --out`);
    }
    return record.format === FORMAT ? record : null;
  }
}
