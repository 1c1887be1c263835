export interface Progress {
  /** Jobs that have ended, those of earlier runs included. */
  readonly done: number;
  readonly total: number;
  readonly failed: number;
  /** Null until a job of this run has ended. */
  readonly secondsLeft: number | null;
}

/** Counts jobs as they end, and takes the time left from the pace of this run alone. */
export class Tally {
  private readonly started = performance.now();
  private ended = 0;
  private failed = 0;

  constructor(
    private readonly total: number,
    private readonly left: number,
    private readonly listener?: (progress: Progress) => void,
  ) {
    this.report();
  }

  count(failed: boolean): void {
    this.ended++;
    if (failed) this.failed++;
    this.report();
  }

  private report(): void {
    const { total, left, ended, failed } = this;
    const seconds = (performance.now() - this.started) / 1000;
    const secondsLeft = ended === 0 ? null : (seconds / ended) * (left - ended);
    this.listener?.({ done: total - left + ended, total, failed, secondsLeft });
  }
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  return `${(seconds / 3600).toFixed(1)} h`;
}

/** One line for a terminal of so many columns. */
export function progressLine({ done, total, failed, secondsLeft }: Progress, columns: number): string {
  const width = Math.max(4, Math.min(30, columns - 48));
  const filled = total === 0 ? width : Math.floor((width * done) / total);
  const parts = [`${'█'.repeat(filled)}${'░'.repeat(width - filled)} ${done}/${total}`];
  if (failed > 0) parts.push(`${failed} failed`);
  if (secondsLeft !== null && done < total) parts.push(`about ${duration(secondsLeft)} left`);
  return parts.join(', ').slice(0, columns - 1);
}
