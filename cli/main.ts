#!/usr/bin/env node

// `run` has a bundle of its own. The one that the commands share is cut into so many chunks that it starts a fifth slower.
await import(process.argv[2] === 'run' ? './run-alone.js' : './commands.js');

export {};
