import v8 from 'node:v8';
import { exerciseInstructions } from '../../guest/riscv/exercise.js';

/** V8 inlines too little for a cycle made of many small functions. Peeled loops only add to code that is too long already. */
const INLINING = [
  '--max-inlined-bytecode-size=1500',
  '--max-inlined-bytecode-size-small=100',
  '--max-inlined-bytecode-size-cumulative=6000',
  '--max-inlined-bytecode-size-absolute=20000',
  '--min-inlining-frequency=0.05',
  '--no-turbo-loop-peeling',
];
/** Node 20 would compile those large functions before it has seen their rare paths, and so several times over. */
const PATIENCE = '--interrupt-budget=250000';
/** V8 complains of a flag that it does not know, so a later one than we have tried is left alone. */
const NEWEST_V8 = 13;

/**
 * Prepares this process for long simulations, before the first machine is built. It changes no result. The settings
 * hold for the whole process, so commands make them and the library does not.
 */
export function tuneEngine(): void {
  const version = Number.parseInt(process.versions.v8, 10);
  if (version <= NEWEST_V8) for (const flag of INLINING) v8.setFlagsFromString(flag);
  if (process.versions.v8.startsWith('11.3.')) v8.setFlagsFromString(PATIENCE);
  exerciseInstructions();
}
