import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Bench } from 'tinybench';
import { InputError } from '../../core/errors.js';
import type { Stats } from '../../simulation/stats.js';

export interface Command {
  readonly label: string;
  readonly argv: readonly string[];
  readonly cwd?: string;
  /** The file on its standard input. */
  readonly input?: string;
  /** It is `resflow run`, and so can give its statistics and peak memory. */
  readonly simulation?: boolean;
}

/** What the rounds have shown of one command. Times are the least, in seconds, and memory the most. */
export class Timing {
  rounds = 0;
  wall = Infinity;
  slowestWall = 0;
  cpu = Infinity;
  peakBytes = 0;
  /** Of the round whose measured part was fastest. */
  stats: Stats | undefined;

  constructor(readonly command: Command) {}
}

/** The shell reports its child's CPU time, and keeps this process's size out of the child's peak. */
const SHELL = '"$@"; status=$?; times >&3; exit $status';
const MEMORY_PROBE = `process.on('exit', () => require('fs').writeSync(4, String(process.resourceUsage().maxRSS)));`;

/** The second line of `times` has the children's user and system time, as in `0m1.25s 0m0.10s`. */
function childSeconds(times: string): number {
  const parts = [...times.split('\n')[1].matchAll(/(\d+)m([\d.]+)s/g)];
  return parts.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
}

/** Times whole processes, one at a time, in interleaved rounds. */
export class Runner {
  private readonly timings = new Map<string, Timing>();
  private readonly probe: string;
  private readonly statsFile: string;

  constructor(private readonly scratch: string) {
    this.probe = join(scratch, 'memory-probe.cjs');
    this.statsFile = join(scratch, 'stats.json');
    writeFileSync(this.probe, MEMORY_PROBE);
  }

  /** The result is filled in by `run`. A command that is added twice is run once. */
  add(command: Command): Timing {
    const key = JSON.stringify(command.argv);
    const timing = this.timings.get(key) ?? new Timing(command);
    this.timings.set(key, timing);
    return timing;
  }

  /** Alternate rounds go backwards, so that a drift in the computer's speed favours nobody. */
  run(rounds: number, repeatUnderSeconds: number, progress: (line: string) => void): void {
    for (let round = 1; round <= rounds; round++) {
      const due = [...this.timings.values()].filter(({ wall }) => round === 1 || wall < repeatUnderSeconds);
      for (const timing of round % 2 === 1 ? due : due.reverse()) {
        const seconds = this.time(timing);
        progress(`round ${round}: ${timing.command.label}, ${seconds.toFixed(2)} s`);
      }
    }
  }

  private time(timing: Timing): number {
    const { label, argv, cwd = this.scratch, input, simulation } = timing.command;
    const [cli, run, ...rest] = argv;
    const full = simulation ? [process.execPath, '-r', this.probe, cli, run, '--stats', this.statsFile, ...rest] : argv;
    const stdin = input === undefined ? '' : readFileSync(input);
    let output: (string | null)[] = [];
    const launch = (): void => {
      const result = spawnSync('sh', ['-c', SHELL, 'sh', ...full], {
        cwd,
        input: stdin,
        encoding: 'utf8',
        env: { ...process.env, LC_ALL: 'C' },
        stdio: ['pipe', 'ignore', 'pipe', 'pipe', 'pipe'],
      });
      output = result.output;
      if (result.status !== 0) throw new InputError(`${label} failed with status ${result.status}: ${result.stderr}`);
    };
    const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
    const [{ result }] = bench.add(label, launch, { async: false }).runSync();
    const seconds = result.state === 'completed' ? result.latency.min / 1000 : Number.NaN;

    timing.rounds++;
    timing.wall = Math.min(timing.wall, seconds);
    timing.slowestWall = Math.max(timing.slowestWall, seconds);
    timing.cpu = Math.min(timing.cpu, childSeconds(output[3] ?? ''));
    if (simulation) {
      const stats: Stats = JSON.parse(readFileSync(this.statsFile, 'utf8'));
      if (stats.host.seconds < (timing.stats?.host.seconds ?? Infinity)) timing.stats = stats;
      timing.peakBytes = Math.max(timing.peakBytes, 1024 * Number(output[4]));
    }
    return seconds;
  }
}
