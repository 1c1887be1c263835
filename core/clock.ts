import { type Counters, declareCounters } from './counters.js';
import { Awaited, Losses } from './losses.js';

/** Why a cycle went by. Unless something committed, the oldest unfinished instruction takes the blame. */
export enum Spent {
  Commit,
  Fetch,
  Redirect,
  Operands,
  Execute,
  Memory,
  Drain,
  Serial,
}

export const cycleStackCounters = declareCounters('cycles', {
  commit: { unit: 'cycles', help: 'Something committed' },
  fetch: { unit: 'cycles', help: 'The window waited for instructions: an instruction cache miss, or fetch bandwidth' },
  redirect: { unit: 'cycles', help: 'The window was refilling after a redirect' },
  operands: {
    unit: 'cycles',
    help: 'The oldest unfinished instruction waited for an operand or predicate to reach it',
  },
  execute: { unit: 'cycles', help: 'It waited for a processing element or function unit, or was in one' },
  memory: { unit: 'cycles', help: 'It waited for a load, or committed stores waited for the data cache' },
  drain: { unit: 'cycles', help: 'It had executed, and results or requests were still on their way' },
  serial: { unit: 'cycles', help: 'A system call, fence, atomic or CSR access was acting at the head' },
});

const COUNTER_OF: Record<Spent, keyof typeof cycleStackCounters.counters> = {
  [Spent.Commit]: 'commit',
  [Spent.Fetch]: 'fetch',
  [Spent.Redirect]: 'redirect',
  [Spent.Operands]: 'operands',
  [Spent.Execute]: 'execute',
  [Spent.Memory]: 'memory',
  [Spent.Drain]: 'drain',
  [Spent.Serial]: 'serial',
};

function awaitedIn(spent: Spent): Awaited {
  if (spent === Spent.Memory) return Awaited.Data;
  const isEmpty = spent === Spent.Fetch || spent === Spent.Redirect || spent === Spent.Serial;
  return isEmpty ? Awaited.Instructions : Awaited.Neither;
}

/** Simulated time. It advances only by charging cycles to the stack, so the stack always adds up to the total. */
export class Clock {
  now = 0;
  readonly losses: Losses;
  private readonly stack: Float64Array;

  constructor(counters: Counters) {
    this.stack = counters.tally(cycleStackCounters, COUNTER_OF);
    this.losses = new Losses(counters);
  }

  tick(spent: Spent, cycles: number): void {
    this.losses.pass(awaitedIn(spent), this.now, cycles);
    this.now += cycles;
    this.stack[spent] += cycles;
  }
}

/** Records hold only the low 32 bits of a time, so they are compared by their difference. */
export function isLater(time: number, now: number): boolean {
  return ((time - now) | 0) > 0;
}

/** The cycle near `now` that has these low 32 bits. */
export function wholeTime(time: number, now: number): number {
  return now + ((time - now) | 0);
}
