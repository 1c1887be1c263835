import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** `minifySyntax` is what turns enum members into constants in the cycle loop. */
const common = { absWorkingDir: root, bundle: true, minifySyntax: true, target: 'es2022', logLevel: 'warning' };

export const forNode = { ...common, platform: 'node', format: 'esm', packages: 'external' };

/** Chunks lie flat in dist/, where each finds the others and the package's root. */
const split = { ...forNode, splitting: true, outdir: 'dist' };

/** Writes dist/: the command, the library, the sweep's worker and the viewer's script. */
export async function bundle() {
  rmSync(`${root}dist`, { recursive: true, force: true });
  await Promise.all([
    build({ ...split, entryPoints: { cli: 'cli/main.ts' }, bundle: false }),
    build({ ...split, entryPoints: { 'run-alone': 'cli/run-alone.ts' }, chunkNames: 'run-alone-[hash]' }),
    build({
      ...split,
      entryPoints: { commands: 'cli/commands.ts', index: 'index.ts', 'sweep-worker': 'bench/sweep/worker.ts' },
    }),
    build({
      ...common,
      entryPoints: { viewer: 'viewer/page/main.ts' },
      platform: 'browser',
      format: 'iife',
      minify: true,
      outdir: 'dist',
    }),
  ]);
  chmodSync(`${root}dist/cli.js`, 0o755);
}
