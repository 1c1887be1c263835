import { dispatch } from './dispatch.js';

void dispatch(
  {
    run: { summary: 'run a program on one machine', load: () => import('./run.js') },
    compare: { summary: 'run programs on several machines, side by side', load: () => import('./compare.js') },
    sweep: { summary: 'run a study over many configurations', load: () => import('./sweep.js') },
    view: { summary: 'write a page that shows a machine cycle by cycle', load: () => import('./view.js') },
    verify: { summary: 'test a machine with random programs and orderings', load: () => import('./verify.js') },
    intervals: { summary: 'measure how far apart values are made and used', load: () => import('./intervals.js') },
    simpoints: { summary: 'estimate a long run from simulation points', load: () => import('./simpoints.js') },
    reproduce: { summary: 'repeat the published experiments', load: () => import('./reproduce.js') },
    list: { summary: 'list machines, workloads, parameters or counters', load: () => import('./list.js') },
    schema: { summary: 'print the JSON Schema of configurations or studies', load: () => import('./schema.js') },
  },
  process.argv.slice(2),
);
