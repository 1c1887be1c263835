import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** `minifySyntax` is what turns enum members into constants in the cycle loop. */
const common = { absWorkingDir: root, bundle: true, minifySyntax: true, target: 'es2022', logLevel: 'warning' };

export const forNode = { ...common, platform: 'node', format: 'esm', packages: 'external' };

/** The values that tools/api/index.ts exports. */
const EXPORTS = ['InputError', 'simulate', 'startSimulation', 'sweep'];
/** Packages that are ES modules, or need one, by the name of their converted copies. */
const CONVERTED = { plot: '@observablehq/plot', dom: 'linkedom' };
/**
 * What every `run` needs: finding their many files would take longer than all the rest of its start. And the
 * demangler, which is an ES module.
 */
const EMBEDDED = ['fastest-levenshtein', 'immer', 'zod', 'gecko-profiler-demangle'];

/** Before 20.19, Node cannot `require` an ES module, so the scripts share converted copies. */
const sharedCopies = {
  name: 'shared-copies',
  setup(plugin) {
    for (const [copy, name] of Object.entries(CONVERTED)) {
      plugin.onResolve({ filter: new RegExp(`^${name}$`) }, () => ({ path: `./${copy}.cjs`, external: true }));
    }
  },
};

/** Few runs compress anything, and fflate takes 15 ms to load. So it is loaded when one of these is first called. */
const FFLATE_FUNCTIONS = ['deflateSync', 'inflateSync', 'unzlibSync', 'strFromU8', 'strToU8'];

const deferredFflate = {
  name: 'deferred-fflate',
  setup(plugin) {
    const standIn = (name) => `export const ${name} = (...args) => require('fflate').${name}(...args);`;
    plugin.onResolve({ filter: /^fflate$/, namespace: 'file' }, ({ path }) => ({ path, namespace: 'deferred' }));
    plugin.onLoad({ filter: /./, namespace: 'deferred' }, () => ({
      contents: FFLATE_FUNCTIONS.map(standIn).join('\n'),
    }));
  },
};

/**
 * Whatever simulates is one CommonJS script. V8 takes the variables of such a script for constants if they are assigned
 * only once, which it does not do for an ES module's, and the cycle loop's speed rests on that.
 */
function scripts(entryPoints, options) {
  return build({
    ...common,
    entryPoints,
    platform: 'node',
    format: 'cjs',
    mainFields: ['module', 'main'],
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    minifyWhitespace: true,
    lineLimit: 120,
    banner: { js: `'use strict';\nconst scriptUrl = require('node:url').pathToFileURL(__filename).href;` },
    define: { 'import.meta.url': 'scriptUrl', 'process.env.NODE_ENV': '"production"' },
    metafile: true,
    ...options,
  });
}

/** The licences of the packages that these builds copied from. */
function notices(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const noticeOf = (folder) => {
    const licence = readdirSync(root + folder).find((file) => /^licen[cs]e/i.test(file));
    const text = readFileSync(`${root}${folder}/${licence}`, 'utf8');
    return `This folder holds a copy of ${folder.split('node_modules/').at(-1)}, under this licence:\n\n${text}`;
  };
  return [...folders].sort().map(noticeOf).join('\n');
}

/** A command is a file of tools/cli that exports `define`. */
function commands() {
  const files = readdirSync(`${root}tools/cli`).map((file) => `tools/cli/${file}`);
  return files.filter((file) => readFileSync(root + file, 'utf8').includes('export function define('));
}

/** Writes dist/: the commands, the library, the workers and the viewer's script. */
export async function bundle() {
  rmSync(`${root}dist`, { recursive: true, force: true });
  mkdirSync(`${root}dist`);
  const { dependencies } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  const ours = {
    external: Object.keys(dependencies).filter((name) => !EMBEDDED.includes(name)),
    plugins: [sharedCopies, deferredFflate],
  };
  const builds = await Promise.all([
    scripts(commands(), ours),
    scripts(
      {
        library: 'tools/api/index.ts',
        'sample-worker': 'simulation/node/sample-worker.ts',
        'sweep-worker': 'bench/sweep/worker.ts',
        'verify-worker': 'tools/verify/worker.ts',
      },
      ours,
    ),
    scripts(CONVERTED, { minify: true }),
    build({ ...forNode, entryPoints: { cli: 'tools/cli/main.ts' }, outdir: 'dist', metafile: true }),
    build({
      ...common,
      entryPoints: { viewer: 'tools/viewer/page/main.ts' },
      platform: 'browser',
      format: 'iife',
      minify: true,
      outdir: 'dist',
      metafile: true,
    }),
  ]);
  writeFileSync(`${root}dist/index.js`, `export { ${EXPORTS.join(', ')} } from './library.cjs';\n`);
  chmodSync(`${root}dist/cli.js`, 0o755);
  writeFileSync(`${root}dist/NOTICES.txt`, notices(builds));
}
