import { BLANK, type Sketch } from './sketch.js';

export interface Example extends Sketch {
  readonly title: string;
  /** What to watch for. */
  readonly lesson: string;
}

/** Cold caches would put a hundred idle cycles in front of each example. */
const WARM = 'ideal.memory=true';
const SINGLE_PATH = `${WARM} levo.dee.paths=0`;
const BRISK = `${SINGLE_PATH} latency.multiply=4`;

const LATE_PRODUCT = `li    t0, 1
addi  t1, t0, 1
mul   t0, t0, t1  # 2, but late
addi  t2, t0, 2
`;

const HAMMOCK = `  li    a1, 5
  mul   t0, a1, a1  # slow
  bnez  t0, join
  li    a1, 9       # skipped
join:
  addi  a2, a1, 1
`;

/** The papers' examples are recast for RISC-V, with a multiplication wherever they suppose that a result is late. */
const LESSONS: readonly (Pick<Example, 'title' | 'lesson'> & Partial<Sketch>)[] = [
  {
    title: 'Time tags (Morano 2007)',
    lesson:
      'After Figure 3.4. I4 needs the t0 of I3, but does not wait: it executes on each t0 that is closer than the last. Step with →, and click I4.',
    machine: 'levo:2-3-2',
    settings: BRISK,
    source: LATE_PRODUCT,
  },
  {
    title: 'Time tags beside renaming',
    lesson:
      'One program on two machines. Click I4, and step. Levo executes it again on each closer t0. The superscalar renames t0, and waits for I3.',
    machine: 'levo:2-3-2',
    settings: BRISK,
    beside: 'superscalar:8-2',
    source: LATE_PRODUCT,
  },
  {
    title: 'An ignored write (Khalafi et al.)',
    lesson:
      'After Figure 2. I6 executes again when the load I4 brings a closer a3. It ignores the a5 of I3, which comes last but is older than that of I5.',
    machine: 'levo:4-3-2',
    settings: `${SINGLE_PATH} levo.buses=4`,
    source: `lui   a3, 0x8002
lw    s8, 0(sp)
addi  a5, s8, 16  # a late a5
lw    a3, 4(sp)
addi  a5, a1, 32  # a closer a5
xor   s8, a3, a5
sw    s8, -32(sp)
`,
  },
  {
    title: 'Two columns (Uht et al. 2001)',
    lesson:
      'After section 3.1.6. Both writes of t1 reach I7 through the filter unit of column 1. Click that unit: it drops the write of a2, which is no news.',
    machine: 'levo:2-3-2',
    settings: BRISK,
    source: `li    a0, 3
li    a1, 4
addi  t1, a1, 1   # first writer
mul   t1, a0, a0  # second writer
li    a2, 0       # a2 is 0 already
nop

addi  t2, t1, 1   # next column
`,
  },
  {
    title: 'Three branches (Khalafi et al.)',
    lesson:
      'After Figure 4. I3 is taken on a stale t0, and then is not. That enables I4, whose predicate disables I5 and I6. Nothing is fetched again.',
    machine: 'levo:4-3-2',
    settings: `${SINGLE_PATH} levo.predication=cep`,
    source: `  li    t1, 1
  mul   t0, t1, t1  # slow
  beqz  t0, one     # b1
  beqz  zero, two   # b2
one:
  bnez  zero, two   # b3
  li    a1, 7
two:
  addi  a2, a1, 1
`,
  },
  {
    title: 'A hammock',
    lesson:
      'The branch turns out taken after I4 has forwarded a1 = 9. I4 is disabled and relays the earlier a1, so I5 executes again. Nothing is squashed.',
    machine: 'levo:2-3-2',
    settings: BRISK,
    source: HAMMOCK,
  },
  {
    title: 'A store changes address',
    lesson:
      'The store I5 first goes to a wrong address, and the load I6 takes its 7. When the address changes, a nullify makes the load ask again.',
    machine: 'levo:2-4-2',
    settings: SINGLE_PATH,
    source: `li    t0, 4
li    a1, 7
mul   t1, t0, t0  # slow
sub   a0, sp, t1
sw    a1, -8(a0)
lw    a2, -8(sp)
`,
  },
  {
    title: 'A DEE switch',
    lesson:
      'The hammock again, while a DEE column runs the taken direction. When the branch goes that way, its work becomes the mainline. Press S.',
    machine: 'levo:2-4-2',
    settings: `${WARM} levo.dee.paths=1`,
    source: `${HAMMOCK}  slli  a3, a2, 2
`,
  },
  {
    title: 'A path that is fetched',
    lesson:
      'With no predication, the target of the branch is not in the window. A DEE column fetches it, and so holds other instructions than the mainline. Press S.',
    machine: 'levo:2-4-2',
    settings: `${WARM} levo.dee.paths=1 levo.dee.branches=all levo.predication=none`,
    source: `  li    a1, 5
  mul   t0, a1, a1  # slow
  bnez  t0, far
  .rept 5
  li    a1, 9       # the wrong path
  .endr
far:
  addi  a2, a1, 1
  slli  a3, a2, 2
`,
  },
  {
    title: 'A loop and a redirect',
    lesson:
      'Fetch unrolls the loop into the window, and the head column moves round. A wrong guess about a backward branch squashes all after it. Press D.',
    machine: 'levo:2-3-4',
    settings: `${SINGLE_PATH} predictor.kind=bimodal`,
    source: `  li    t0, 12
loop:
  add   a1, a1, t0
  addi  t0, t0, -1
  bnez  t0, loop
`,
  },
  {
    title: 'Input, output and memory',
    lesson:
      'It reads the Input below into line, turns it into capitals, and prints it. Look at Registers, Memory and Output on the right.',
    machine: 'levo:2-4-2',
    settings: SINGLE_PATH,
    input: 'flow\n',
    source: `  .data
line: .space 32
  .text
  li    a0, 0
  la    a1, line
  li    a2, 32
  li    a7, 63      # read
  ecall
  mv    a2, a0
  add   t0, a1, a0
next:
  beq   t0, a1, print
  addi  t0, t0, -1
  lbu   t1, 0(t0)
  li    t2, 'a'
  blt   t1, t2, next
  addi  t1, t1, -32
  sb    t1, 0(t0)
  j     next
print:
  li    a0, 1
  li    a7, 64      # write
  ecall
`,
  },
];

export const EXAMPLES: readonly Example[] = LESSONS.map((example) => ({ ...BLANK, ...example }));
