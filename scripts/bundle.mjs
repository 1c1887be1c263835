import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** `minifySyntax` is what turns enum members into constants in the cycle loop. */
const common = { absWorkingDir: root, bundle: true, minifySyntax: true, target: 'es2022', logLevel: 'warning' };

export const forNode = { ...common, platform: 'node', format: 'esm', packages: 'external' };

/** Writes dist/: the command, the library, the sweep's worker and the viewer's script. */
export async function bundle() {
  rmSync(`${root}dist`, { recursive: true, force: true });
  await Promise.all([
    build({
      ...forNode,
      entryPoints: { cli: 'cli/main.ts', index: 'index.ts', 'sweep-worker': 'bench/sweep/worker.ts' },
      splitting: true,
      outdir: 'dist',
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
