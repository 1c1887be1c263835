import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI } from '../../support/cli.js';

export async function until(condition, what, seconds = 120) {
  for (const end = Date.now() + 1000 * seconds; !condition(); await sleep(100)) {
    if (Date.now() > end) throw new Error(`waited in vain for ${what}`);
  }
}

/** The command, left running. */
export function launch(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  return { child, ended: once(child, 'close').then(([status]) => ({ status, stderr })) };
}

/** What a folder has stored, by job name. A job that runs again gets another inode or time. */
export function records(out) {
  const store = join(out, 'store');
  const files = (existsSync(store) ? readdirSync(store) : []).filter((name) => name.endsWith('.json'));
  return Object.fromEntries(
    files.map((file) => {
      const { ino, mtimeMs } = statSync(join(store, file));
      return [JSON.parse(readFileSync(join(store, file), 'utf8')).name, `${ino} ${mtimeMs}`];
    }),
  );
}

export const resultsIn = (out) => JSON.parse(readFileSync(join(out, 'results.json'), 'utf8'));
