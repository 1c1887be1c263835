/** A loop of `turns` round `body`, with `t6` as its counter. */
export const loop = (turns: number, body: string, before = '') =>
  `${before}\nli t6, ${turns}\nloop:\n${body}\naddi t6, t6, -1\nbnez t6, loop\n`;

export const times = (count: number, code: string) => `${code}\n`.repeat(count);

/** Leaves a bit that no predictor can learn in `t0`. */
const TOSS =
  'slli t0, s1, 13\nxor s1, s1, t0\nsrli t0, s1, 7\nxor s1, s1, t0\nslli t0, s1, 17\nxor s1, s1, t0\nandi t0, s1, 1';

export const tossing = (turns: number, body: string) => loop(turns, `${TOSS}\n${body}`, 'li s1, 88172645');

export const HAMMOCKS = tossing(200, `beqz t0, join\naddi a1, a1, 3\njoin: addi a2, a2, 1`);

/** Several branches that share a target, all taken at first on the operands that the filter unit has. */
export const SHARED_TARGET = tossing(
  100,
  ['t0', 't1', 't2', 't3'].map((name, bit) => `andi ${name}, s1, ${2 << bit}`).join('\n') +
    '\nbeqz t3, join\nbeqz t2, join\nbeqz t1, join\nbeqz t0, join\naddi a1, a1, 1\njoin: addi a2, a2, 1',
);

export const CHAIN = loop(30, times(30, 'addi a1, a1, 1'));
