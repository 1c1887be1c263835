#!/usr/bin/env node
import { CachedScripts } from './cached-scripts.js';

// `run` has a bundle of its own, compiled ahead. The one that the commands share takes 100 ms more to start.
if (process.argv[2] === 'run')
  new CachedScripts(import.meta.url).load<typeof import('./run-alone.js')>('./run-alone.js').run(process.argv.slice(2));
else await import('./commands.js');
