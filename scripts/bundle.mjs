import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { inFunctionScope } from './scope.mjs';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** `minifySyntax` is what turns enum members into constants in the cycle loop. */
const common = { absWorkingDir: root, bundle: true, minifySyntax: true, target: 'es2022', logLevel: 'warning' };

export const forNode = { ...common, platform: 'node', format: 'esm', packages: 'external' };

/** What every `run` needs. Finding and compiling them would take longer than all the rest of its start. */
const EMBEDDED = ['commander', 'fastest-levenshtein', 'immer'];
const PRODUCTION = { 'process.env.NODE_ENV': '"production"' };

/** Chunks lie flat in dist/, where each finds the others and the package's root. */
async function writeChunks(options, finish = (chunk) => chunk) {
  const { outputFiles } = await build({ ...forNode, splitting: true, outdir: 'dist', write: false, ...options });
  for (const { path, text } of outputFiles) writeFileSync(path, await finish(inFunctionScope(text)));
}

/** For `cli/cached-scripts.ts`, since V8 keeps compiled code only for a script. */
async function asScript(chunk) {
  const define = { 'import.meta.url': 'scriptUrl' };
  const supported = { 'dynamic-import': false };
  const compact = { minifyWhitespace: true, lineLimit: 120 };
  const { code } = await transform(chunk, { format: 'cjs', target: common.target, define, supported, ...compact });
  return `(function (module, require, scriptUrl) {'use strict';${code}})`;
}

function noticeOf(name) {
  const folder = `${root}node_modules/${name}`;
  const licence = readdirSync(folder).find((file) => file.startsWith('LICENSE'));
  return `This folder holds a copy of ${name}, under this licence:\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
}

/** In a process of its own, because V8 accepts bytecode only under the flags that it was made with. */
async function saveBytecode() {
  const outfile = `${root}dist/code-cache.js`;
  await build({ ...forNode, entryPoints: ['scripts/code-cache.ts'], outfile });
  execFileSync(process.execPath, [outfile], { cwd: `${root}dist`, stdio: ['ignore', 'ignore', 'pipe'] });
  rmSync(outfile);
}

/** Writes dist/: the command, the library, the sweep's worker and the viewer's script. */
export async function bundle() {
  rmSync(`${root}dist`, { recursive: true, force: true });
  mkdirSync(`${root}dist`);
  const { dependencies } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  const external = Object.keys(dependencies).filter((name) => !EMBEDDED.includes(name));
  await Promise.all([
    build({ ...forNode, entryPoints: { cli: 'cli/main.ts' }, external: ['./commands.js'], outdir: 'dist' }),
    writeChunks(
      {
        entryPoints: { 'run-alone': 'cli/run-alone.ts' },
        chunkNames: 'run-alone-[hash]',
        packages: 'bundle',
        external,
        define: PRODUCTION,
      },
      asScript,
    ),
    writeChunks({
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
  writeFileSync(`${root}dist/NOTICES.txt`, EMBEDDED.map(noticeOf).join('\n'));
  await saveBytecode();
}
