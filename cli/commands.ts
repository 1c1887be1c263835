import { tuneEngine } from '../host/engine.js';
import { dispatch } from './dispatch.js';

/** For the commands that simulate at length. */
function tuned<Module>(module: Module): Module {
  tuneEngine();
  return module;
}

void dispatch(
  {
    run: { summary: 'run a program on one machine', load: () => import('./run.js') },
    compare: {
      summary: 'run programs on several machines, side by side',
      load: () => import('./compare.js').then(tuned),
    },
    sweep: { summary: 'run a study over many configurations', load: () => import('./sweep.js').then(tuned) },
    view: { summary: 'write a page that shows a machine cycle by cycle', load: () => import('./view.js') },
    verify: { summary: 'test a machine with random programs and orderings', load: () => import('./verify.js') },
    intervals: { summary: 'measure how far apart values are made and used', load: () => import('./intervals.js') },
    simpoints: {
      summary: 'estimate a long run from simulation points',
      load: () => import('./simpoints.js').then(tuned),
    },
    reproduce: { summary: 'repeat the published experiments', load: () => import('./reproduce.js').then(tuned) },
    list: { summary: 'list machines, workloads, parameters or counters', load: () => import('./list.js') },
    schema: { summary: 'print the JSON Schema of configurations or studies', load: () => import('./schema.js') },
  },
  process.argv.slice(2),
);
