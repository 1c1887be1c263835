import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/errors.js';
import { Interpreter } from '../../../core/program/interpreter.js';
import { readAssembly } from '../../../guest/assembly.js';
import { restoreCheckpoint, saveCheckpoint } from '../../../guest/checkpoint/checkpoint.js';
import { formatFloat } from '../../../guest/course/java.js';
import { MemoryHost } from '../../../guest/files/host.js';
import { loadGuest } from '../../../guest/load.js';
import { assemble } from '../../../guest/riscv/assembler/assemble.js';
import { readProgram } from '../../../simulation/node/programs.js';
import { runGuest, scratchDirectory } from '../run-guest.js';

function run(source, { dialect = undefined, stdin = '', files = {}, args = [] } = {}) {
  const assembly = readAssembly(source, { name: 'x.s', dialect });
  const outcome = runGuest(assembly.bytes, { args, makeHost: () => new MemoryHost({ stdin, files }) });
  return { ...outcome, dialect: assembly.dialect, wordBits: assembly.wordBits, notes: assembly.warnings };
}

const call = (number) => `li a7, ${number}; ecall`;
const EXIT = call(93);
const SHOW = `${call(1)}; li a0, ' '; ${call(11)}`;
const ONE_BITS = `li t0, -1; li a0, 0; loop: andi t1, t0, 1; add a0, a0, t1; srli t0, t0, 1; bnez t0, loop; ${EXIT}`;
const WORDS = `.data\nv: .word 5 -2 -1\n.text\nlw a0, v; ${EXIT}`;

describe('a program that plainly uses a dialect runs in it, with a line that says so', () => {
  it.each([
    [
      'printing',
      `.data\nmsg: .string "sum="\n.text\nmain: la a0, msg; ${call(4)}; li a0, 55; ${call(1)}; ${call(10)}`,
      { dialect: 'rars', stdout: 'sum=55', status: 0 },
    ],
    [
      'a subroutine after the exit',
      `main: li a0, 21; jal twice; ${call(1)}; ${call(10)}\ntwice: add a0, a0, a0; ret`,
      { dialect: 'rars', stdout: '42' },
    ],
    ['reading', `${call(5)}; ${EXIT}`, { dialect: 'rars', status: 12 }],
    ['Venus', 'main: li a1, 42; li a0, 1; ecall; li a1, 3; li a0, 17; ecall', { stdout: '42', status: 3 }],
    ['Venus without commas', 'addi a0 x0 1\naddi a1 x0 -7\necall', { dialect: 'venus', stdout: '-7', status: 0 }],
    ['.eqv', `.eqv N 5\nli a0, N; ${EXIT}`, { dialect: 'rars', status: 5 }],
    ['a macro', `.macro put(%r, %v)\nli %r, %v\n.end_macro\nput(a0, 5); ${EXIT}`, { status: 5 }],
    ['no commas', `li t0 7; addi a0 t0 -2; sw a0 -4(sp); lw a0 -4 (sp); ${EXIT}`, { status: 5 }],
    ['an address of RARS', `li t0, 0x10010000; li t1, 5; sw t1, 0(t0); lw a0, 0(t0); ${EXIT}`, { status: 5 }],
    [
      'an address of Ripes',
      `.data\n.word 5\n.text\nlui t0, 0x10000; lw a0, 0(t0); ${call(1)}`,
      { dialect: 'ripes', stdout: '5' },
    ],
    ['a float in a0', `li a0, 0x3fc00000; ${call(2)}`, { dialect: 'ripes', stdout: '1.5' }],
    ['Unicode', `.data\ns: .string "\\u00e9\\\\u0041"\n.text\nla a0, s; ${call(4)}`, { stdout: '\u00e9\\u0041' }],
    ['a displacement', `li a0, 5; beq x0, x0, 8; li a0, 6; ${call(1)}`, { dialect: 'ripes', stdout: '5' }],
    ['a constant for the service', `.equ PRINT, 1\nli a0, 5; li a7, PRINT; ecall`, { stdout: '5' }],
    ['a long loop first', `li t0, 200000; 1: addi t0, t0, -1; bnez t0, 1b; li a0, 5; ${call(1)}`, { stdout: '5' }],
    ['64-bit instructions', `li a0, 1; slli a0, a0, 40; sd a0, -12(sp); ${call(1)}`, { stdout: `${2 ** 40}` }],
  ])('%s', (_, source, expected) => {
    const outcome = run(source, { stdin: '12\n' });
    expect(outcome).toMatchObject({ ...expected, warnings: [] });
    expect(outcome.notes).toEqual([expect.stringMatching(/^x\.s runs in the \w+ dialect, as RV\d\d, since line \d/)]);
  });
});

describe('a program that runs well under Linux stays as it is', () => {
  it.each([
    ['32-bit arithmetic', ONE_BITS, 64, []],
    ['a list without commas', WORDS, 2, [/x\.s:2: GNU as reads this as one value/]],
    ['a constant that looks like an address', `li a0, 0x10010000; srli a0, a0, 24; ${EXIT}`, 16, []],
    ['a service that is never reached', `li a0, 3; ${EXIT}; ${call(10)}`, 3, [/give --dialect rars/]],
    ['a call that Linux has too', `li a0, 0; ${call(34)}; li a0, 3; ${EXIT}`, 3, [/give --dialect rars/]],
    ['a status in a0 that is a service of Venus', `li a0, 10; ${EXIT}`, 10, []],
    ['a call whose number is set far away', 'li a7, 93; j 1f\n1: li a0, 10; ecall', 10, []],
    ['.asciiz', `.data\ns: .asciiz "A"\n.text\nlbu a0, s; lbu t0, s+1; add a0, a0, t0; ${EXIT}`, 65, []],
    [
      'a negative number in 32 bits',
      `.attribute arch,"rv32i"\nlui a0,0xaabbd; addi a0,a0,0xfffffcdd; andi a0,a0,0x7f; ${EXIT}`,
      93,
      [],
    ],
  ])('%s', (_, source, status, notes) => {
    expect(readAssembly(source).bytes).toEqual(assemble(source));
    expect(run(source)).toMatchObject({
      dialect: 'gnu',
      status,
      notes: notes.map((note) => expect.stringMatching(note)),
    });
  });

  it('unless a dialect is given', () => {
    for (const dialect of ['rars', 'ripes', 'venus']) {
      expect(run(ONE_BITS, { dialect })).toMatchObject({ status: 32, wordBits: 32, notes: [] });
    }
    expect(run(WORDS, { dialect: 'rars' }).status).toBe(5);
    expect(run(`li a0, 5; ${call(1)}`, { dialect: 'gnu' })).toMatchObject({
      stdout: '',
      warnings: [expect.stringMatching(/ENOSYS.*--dialect/)],
    });
    expect(run('sw t0, 100(zero)').message).toMatch(/give --dialect ripes or venus/);
  });
});

describe('the syntax of courses', () => {
  it.each([
    ['lists over several lines', 'a: .word\n 1, 2\n 3 -4,\n a\n', 'lw a0, a+12', '-4'],
    [
      'a repeated value',
      'a: .word 7:3, 9\n 2:2',
      'lw a0, a+8; lw t0, a+12; lw t1, a+20; add a0 a0 t0; add a0 a0 t1',
      '18',
    ],
    ['data that aligns itself', '.string "ab"\na:\n.word 6', 'la a0, a; lw t0, a; add a0 a0 t0', `${0x10010004 + 6}`],
    ['.align 0', '.byte 1\n.align 0\na: .word 6', 'la a0, a', `${0x10010001}`],
    ['characters', "a: .byte 'a' ',' ' ' '#'", 'lbu a0, a+2', '32'],
    ['an address after .data', '.data 0x10010100\na: .word 8', 'lw a0, 0x10010100', '8'],
    ['.extern', '.extern a 4', 'li t0, 3; sw t0, a, t1; lw a0, a', '3'],
    ['registers and instructions in .eqv', '', '.eqv SUM t2\n.eqv TWO addi SUM, zero, 2\nTWO\nmv a0, SUM', '2'],
    ['a sum with spaces', 'a: .word 1\n.equ N 4 + 4\n.eqv L, . - a', 'li a0 N - 1 + L', '11'],
    [
      'further pseudo-instructions',
      '',
      'li t0 3; li t1 3; sge a0 t0 t1; sne t2 t0 t1; b 1f; li a0 9; 1: sub a0 a0 t2',
      '1',
    ],
    ['a register before its CSR', '', 'li t0, 2; csrw t0, frm; csrr a0, frm', '2'],
    ['a base without brackets', '', 'li t0 4; sw t0 -4 sp; lw a0, -4, sp,', '4'],
    ["GNU's macros", '', '.macro put r v\nli \\r \\v\n.endm\nput a0 3', '3'],
  ])('%s', (_, data, code, printed) => {
    expect(run(`.data\n${data}\n.text\n${code}\n${call(1)}`, { dialect: 'rars' }).stdout).toBe(printed);
  });

  it('gives macros their own labels, strings, namesakes and other macros', () => {
    const source = String.raw`
      .macro say (%text)
        .data
        text: .string %text
        .text
        la a0, text; ${call(4)}
      .end_macro
      .macro say (%text, %register)
        say(%text)
        mv a0, %register; ${call(1)}
      .end_macro
      .macro for %i %from %to %body
        li %i, %from
        loop: %body ()
        addi %i, %i, 1; li t6, %to; ble %i, t6, loop
      .end_macro
      .macro body
        say (" (a, %i) ", t0)
      .end_macro
      for (t0, 1, 2, body)
      for t0 7 7 body
      say "\n"`;
    expect(run(source).stdout).toBe(' (a, %i) 1 (a, %i) 2 (a, %i) 7\n');
  });

  it('reads included files, and keeps the labels of imported ones apart', () => {
    const directory = scratchDirectory({
      'main.s': '.include "macros.s"\n.import sub.s\n.import sub.s\nloop: li a1 20\njal double\nquit',
      'macros.s': '.macro quit\nli a0 17\necall\n.end_macro',
      'sub.s': '.globl double\nsub: sub a1 a1 x0\ndouble: j loop\nloop: add a1 a1 a1\nret',
      'self.s': '.include "self.s"',
    });
    const program = readProgram(join(directory, 'main.s'));
    expect(runGuest(program.bytes).status).toBe(40);
    expect(program.assembly).toMatchObject({ dialect: 'venus', includes: { length: 2 } });
    expect(() => readProgram(join(directory, 'self.s'))).toThrow('let none include itself');
  });

  it.each([
    ['add a0 a0 a1\nadd a0 a0  q9', "x.s:2:12: expected an immediate, but|x.s:2:12: 'q9' is not defined"],
    ['j nowhere\n.eqv N 5', "x.s:1:3: 'nowhere' is not defined"],
    ['.macro m(%a)\n.end_macro\nm(1, 2)', "x.s:3:1: the macro 'm' takes 1 arguments, not 2"],
    ['.macro m(%a)\nnop', 'x.s:1:1: this .macro never ends; close it with .end_macro'],
    ['.macro m x\nnop', 'close it with .endm'],
    ['.macro m\nm\n.end_macro\nm', 'nested over 100 deep'],
    ['addi t0 x0 1\nsw t1 0(s0', 'x.s:2:11: .* lacks a closing parenthesis'],
    [`li a0 1; ${call(222)}`, 'x.s:1:4: expected an integer register'],
    ['beq a0, a1, 8', 'use a label'],
    ['.include "other.s"', 'paste its text'],
    ['main: li $v0, 4\nsyscall', 'x.s:1:1: this is assembly for MIPS'],
    ['li a0 LED_MATRIX_0_BASE', "Ripes's devices are not simulated"],
    ['csrrw zero utvec t0', 'traps in user mode'],
  ])('explains %j', (source, message) => {
    expect(() => readAssembly(source, { name: 'x.s' })).toThrow(new RegExp(message));
  });

  it('survives lines of plausible words', () => {
    const words = `.macro .end_macro .endm .eqv .word .byte .string .data .text .equ .extern .align m m( ) ( %a , : x x: 1 -1 0:2 " ' a0 sp li lw b seq csrw ecall = 0x10010000`;
    const line = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 5 }).map((parts) => parts.join(' '));
    const property = fc.property(fc.array(line, { maxLength: 4 }), (lines) => {
      try {
        loadGuest(readAssembly(`nop\n${lines.join('\n')}`).bytes);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^program\.s:\d+:[1-9]\d*: .{10,300}$/);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 1500 });
  });

  it('knows the line of each instruction', () => {
    const { lineOf } = readAssembly('# top\nli a0 100000\n\nnop', { dialect: 'rars' });
    expect([0, 4, 8, 12].map((offset) => lineOf(0x400000 + offset))).toEqual([2, 2, 4, undefined]);
  });
});

it.each([
  ['main li a0, 1', "'main'; a label needs a colon"],
  ['main\nnop', "'main'; a label needs a colon"],
  ['.data\nx .word 1', "'x'; a label needs a colon"],
  ['jall div\ndiv: ecal', "did you mean 'jal"],
  ['ecal', "did you mean 'ecall'?"],
  ['subi t0, t0, 1', 'use addi'],
  ['muli t0, t0, 3', 'with li, and use mul'],
  ['li a0, 1 ; set up the count', "'set'; if this is a comment, begin it with '#'"],
  ['; add one\nnop', "begin it with '#'"],
  ['nop ; addii a0, a0, 1', "did you mean 'addi'?"],
  ['#define N 5\nli a0, N', 'write .equ N, VALUE'],
  ['.data\nx: .word 1\n.text\nlw t1, x(t0)', 'with la or li'],
  ['.file "m.c"\ncall __mulsi3', '-march=rv32gc'],
  ['.file "m.c"\ncall __muldf3', '-march=rv32gc'],
])("a beginner's slip gets its remedy: %j", (source, remedy) => {
  expect(() => readAssembly(source)).toThrow(remedy);
});

it('assembly under another name is told to take the right one', () => {
  expect(() => loadGuest(Buffer.from('main: li a0, 5\necall\n'))).toThrow('a name that ends in .s');
});

describe('start and end', () => {
  it.each([
    ['rars', [0x400000, 0x10010000, 0x7fffeffc, 0x10008000]],
    ['ripes', [0, 0x10000000, 0x7ffffff0, 0x10000000]],
  ])('%s has its memory map', (dialect, values) => {
    const source = `.data\nd: .word 1\n.text\nauipc a0, 0; ${SHOW}; la a0, d; ${SHOW}; mv a0, sp; ${SHOW}; mv a0, gp; ${SHOW}`;
    expect(run(source, { dialect }).stdout).toBe(`${values.join(' ')} `);
  });

  it.each([
    ['the top, which calls main', 'rars', `jal main; addi a0, a0, 1; ${EXIT}\nmain: li a0, 4; ret`, 5],
    ['the top, which runs into main', 'rars', `li a0, 5\nmain: ${EXIT}`, 5],
    ['a main that the top cannot reach', 'rars', 'five: li a0, 5; ret\nmain: j five', 5],
    ['a global main', 'venus', '.globl main\nli a1, 1\nmain: addi a1, a1, 5; li a0, 17; ecall', 5],
    ['a main that returns', 'venus', 'main: li a0, 5; ret', 5],
    ['a breakpoint', 'rars', `li a0, 5; ebreak; ${EXIT}`, 5],
    ['low memory', 'ripes', `li t0, 5; sw t0, 100(x0); lw a0, 100(x0); ${EXIT}`, 5],
    ['a loop at address 0', 'venus', 'top: addi a1, a1, 1; li t0, 5; blt a1, t0, top; li a0, 17; ecall', 5],
    ['a jump to itself', 'rars', 'nop\nend: j end', 0],
    ['a branch to itself', 'ripes', 'nop\nend: beq x2, x2, end', 0],
  ])('%s', (_, dialect, source, status) => {
    expect(run(source, { dialect })).toMatchObject({ reason: 'exit', status });
  });

  it('passes arguments', () => {
    const source = `mv s0, a1; ${SHOW}; lw a0, 4(s0); ${call(4)}`;
    expect(run(source, { dialect: 'rars', args: ['one', 'two'] }).stdout).toBe('2 two');
  });
});

describe('services', () => {
  it('print as each simulator does', () => {
    const source = `li a0, -6; ${call(34)}; ${call(35)}; ${call(36)}`;
    const bits = `${'1'.repeat(29)}010`;
    expect(run(source, { dialect: 'rars' }).stdout).toBe(`0xfffffffa${bits}4294967290`);
    expect(run(source, { dialect: 'ripes' }).stdout).toBe(`0xfffffffa0b${bits}4294967290`);
    expect(run(`li a0, 0x40490fdb; ${call(2)}`, { dialect: 'ripes' }).stdout).toBe('3.14159');
    expect(run('li a1, -6; li a0, 34; ecall').stdout).toBe('0xFFFFFFFA');
    const floats = [0.1, 100, 1e7, 1e-4, 1 / 3, -0].map((value) => formatFloat(Math.fround(value), 4));
    expect(floats).toEqual(['0.1', '100.0', '1.0E7', '1.0E-4', '0.33333334', '-0.0']);
  });

  it('read lines, characters and floating point', () => {
    const read = (room) => `la a0, text; li a1, ${room}; ${call(8)}; ${call(4)}`;
    const source = `.data\ntext: .space 20\n.text\n${read(20)}; ${read(3)}; ${call(6)}; fadd.s fa0, fa0, fa0; ${call(2)}
      ${call(7)}; ${call(3)}; ${call(12)}; ${call(11)}`;
    expect(run(source, { stdin: 'hello\r\nworld\n1.25\n-2e10\nz' }).stdout).toBe('hello\nwo2.5-2.0E10z');
  });

  it("give the random numbers of Java's generator", () => {
    const draw = `li a0, 1; li a1, 10; ${call(42)}; ${SHOW}`;
    const seed = `li a0, 1; li a1, 42; ${call(40)}`;
    const source = `${seed}; ${draw}; ${draw}; ${draw}; ${seed}; ${call(41)}; ${SHOW}; ${seed}; ${call(44)}; ${call(3)}`;
    expect(run(source).stdout).toBe('0 3 8 -1170105035 0.7275636800328681');
  });

  it('keep a heap, a clock and dialogs', () => {
    const source = `.data\nq: .string "n?"\n.text\nli a0, 5; ${call(9)}; li a0, 8; ${call(9)}; sw a0, (a0); ${call(34)}
      ${call(30)}; mv s0, a0; li a0, 250; ${call(32)}; ${call(30)}; sub a0, a0, s0; ${SHOW}
      la a0, q; ${call(51)}; add a1, a1, a0; la a0, q; ${call(56)}`;
    expect(run(source, { stdin: '7\n' }).stdout).toBe('0x10040008250 n?\nn?7\n');
  });

  it.each([
    ['rars', 1, 9],
    ['ripes', 0x1101, 0x2001],
  ])('of %s write and read files', (dialect, anew, append) => {
    const open = (flags) => `la a0, name; li a1, ${flags}; ${call(1024)}; mv s0, a0`;
    const write = `la a1, name; li a2, 2; ${call(64)}; mv a0, s0; ${call(57)}`;
    const source = `.data\nname: .string "ab"\ntext: .space 9\n.text\n${open(0)}; ${SHOW}; ${open(anew)}; ${write}
      ${open(append)}; ${write}; ${open(0)}; li a1, 1; li a2, 0; ${call(62)}
      mv a0, s0; la a1, text; li a2, 8; ${call(63)}; la a0, text; ${call(4)}`;
    expect(run(source, { dialect }).stdout).toBe('-1 bab');
  });

  it('of Venus read files into its heap', () => {
    const source = `.data\nname: .asciiz "in"\n.text\nli a0 0x3CC; li a6 1; li a1 4; ecall; mv s1 a0
      li a0 13; la a1 name; li a2 0; ecall; mv a1 a0; li a0 14; mv a2 s1; li a3 3; ecall
      li a0 0x3CC; li a6 3; mv a1 s1; li a2 40; ecall; mv a1 a0; li a0 5; ecall; mv a1 a0; li a0 17; ecall`;
    expect(run(source, { files: { in: '123456' } })).toMatchObject({ dialect: 'venus', status: 123 });
  });

  it.each([
    [call(5), '', 2, /standard input has ended/],
    [call(5), '1 2\n', 2, /the line of input is "1 2"/],
    [call(777), '', 2, /service 777, which RARS lacks/],
    [`li a0, 5; ${call(4)}`, '', 2, /gives 0x5 in a0 as the address of a string/],
    [`li a0, -1; ${call(9)}`, '', 2, /-1 bytes of heap/],
    ['li t0, 0xffff0000; lw a0, (t0)', '', 139, /devices in memory are not simulated/],
  ])('explain %s', (source, stdin, status, message) => {
    expect(run(source, { dialect: 'rars', stdin })).toMatchObject({ status, message: expect.stringMatching(message) });
  });

  it('go on from a checkpoint and in a fork', () => {
    const step = `li a0, 0; ${call(41)}; ${SHOW}; li a0, 4; ${call(9)}; ${SHOW}`;
    const { bytes } = readAssembly(`${step}; ${step}\nend: j end`);
    const [first, second] = [new MemoryHost(), new MemoryHost()];
    const guest = loadGuest(bytes, { host: first });
    new Interpreter(guest).run(16);
    const fork = guest.fork();
    new Interpreter(fork).run(100);
    new Interpreter(restoreCheckpoint(saveCheckpoint(guest), { host: second })).run(100);
    const whole = runGuest(bytes);
    expect(first.stdout + second.stdout).toBe(whole.stdout);
    expect(fork.hart.retired).toBe(whole.instructions);
  });
});
