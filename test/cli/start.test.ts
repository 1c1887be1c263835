import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../library/files.js';
import { CLI, resflow, scratchFolder } from '../support/cli.js';
import { runAssembly } from '../support/simulate.js';

const SOURCE =
  'li t0, 300\n1: mul a1, t0, t0\nsd a1, -8(sp)\nld a0, -8(sp)\naddi t0, t0, -1\nbnez t0, 1b\nli a7, 93\necall';
const folder = scratchFolder();
const program = join(folder, 'loop.s');
writeFileSync(program, SOURCE);

/** Runs long enough to be translated, writes to every page of a mapping, and exits with what the first holds. */
const touching = (mebibytes) => `
  li t0, 2000000; 1: addi t0, t0, -1; bnez t0, 1b
  li a0, 0; li a1, ${mebibytes << 20}; li a2, 3; li a3, 0x22; li a4, -1; li a5, 0; li a7, 222; ecall
  mv t0, a0; add t1, a0, a1; li t2, 4096; li t3, 7
  2: sd t3, 0(t0); add t0, t0, t2; bne t0, t1, 2b
  end: ld a0, 0(a0); li a7, 93; ecall`;

describe('the built command', () => {
  it.each(['levo', 'optiflow', 'fastlevo', 'superscalar'])(
    'counts as the source does on %s, with the engine tuned',
    (machine) => {
      const { stdout, stderr } = resflow(['run', program, '-m', machine, '-q', '--stats', '/dev/stdout']);
      expect(stderr).toBe('');
      expect(JSON.parse(stdout).counters).toEqual(runAssembly(SOURCE, machine).counters);
    },
  );

  it.each([
    [1, false],
    [40, true],
  ])('detaches no buffer, which would slow every array, unless the guest is large: %i MiB', (mebibytes, detaches) => {
    const file = join(folder, `touch-${mebibytes}.s`);
    writeFileSync(file, touching(mebibytes));
    const command = [CLI, 'run', file, '-m', 'optiflow', '--start-at', 'end', '-q'];
    const { status, stdout } = spawnSync(process.execPath, ['--trace-protector-invalidation', ...command]);
    expect([status, stdout.includes('ArrayBufferDetaching')]).toEqual([7, detaches]);
  });

  it('comes with bytecode that V8 accepts', () => {
    const file = join(dirname(CLI), 'run-alone.js');
    const script = new Script(readFileSync(file, 'utf8'), { cachedData: readFileSync(`${file}.cache`) });
    expect(script.cachedDataRejected).toBe(false);
  });

  it.each([
    ['missing', (file) => rmSync(file)],
    ['cut short', (file) => writeFileSync(file, readFileSync(file).subarray(0, 100))],
    ['from another Node', (file) => writeFileSync(file, readFileSync(file).fill(7, 4, 8))],
  ])('runs with bytecode that is %s', (name, spoil) => {
    const copy = join(folder, name);
    const isRun = (file) => /^(cli\.js|run-alone)/.test(file);
    for (const file of readdirSync(dirname(CLI)).filter(isRun)) {
      cpSync(join(dirname(CLI), file), join(copy, 'dist', file));
      if (file.endsWith('.cache')) spoil(join(copy, 'dist', file));
    }
    cpSync(packagePath('package.json'), join(copy, 'package.json'));
    symlinkSync(packagePath('node_modules'), join(copy, 'node_modules'));
    const { status, stderr } = spawnSync(process.execPath, [join(copy, 'dist/cli.js'), 'run', program, '-q']);
    expect([status, String(stderr)]).toEqual([1, '']);
  });
});
