import { CachedScripts } from '../cli/cached-scripts.js';

/** V8 compiles a function when it is first called, so the usual ones must have run before their bytecode is saved. */
const MACHINES = ['functional', 'levo', 'fastlevo', 'optiflow', 'superscalar'];

const scripts = new CachedScripts(import.meta.url);
const { run } = scripts.load<typeof import('../cli/run-alone.js')>('./run-alone.js');
for (const machine of MACHINES) await run(['run', 'compiler', '-m', machine, '--limit', '2k']);
scripts.save();
