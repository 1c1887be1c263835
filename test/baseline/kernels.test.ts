import { describeKernels } from '../support/kernels.js';

const machine = 'superscalar:64-4';

describeKernels([
  { kernel: 'chain', machine, cycles: 32, because: '32 dependent additions, back to back' },
  { kernel: 'chain', machine: 'superscalar:2048-256', cycles: 32, because: 'no window shortens a chain' },
  { kernel: 'chain', machine, set: { 'latency.alu': 3 }, cycles: 96, because: '32 additions of 3 cycles' },
  { kernel: 'parallel', machine: 'superscalar:64-2', cycles: 33, because: '66 instructions, 2 a cycle' },
  { kernel: 'parallel', machine, cycles: 16.5, because: '66 instructions, 4 a cycle' },
  { kernel: 'parallel', machine: 'superscalar:256-8', cycles: 8.25, because: '66 instructions, 8 a cycle' },
  { kernel: 'parallel', machine: 'superscalar:256-64', cycles: 8, because: 'each chain has 8 additions' },
  { kernel: 'chase', machine, cycles: 173, because: 'address 1, L1 2, L2 20, memory 150' },
  { kernel: 'chase', machine, set: { 'ideal.memory': true }, cycles: 3, because: 'address 1, L1 2' },
  {
    kernel: 'hammock',
    machine,
    set: { 'ideal.memory': true, 'ideal.fetch': true },
    cycles: [1.5, 1.8],
    because: '6 instructions at 4 a cycle; fetch ends at 1.5 taken branches, or after two lines',
  },
  {
    kernel: 'hammock',
    machine,
    set: { 'ideal.memory': true },
    cycles: [4.5, 6],
    because: 'every other turn pays 4 cycles to issue, 3 for the load, 1 for the branch, 1 to redirect, and its fetch',
  },
]);
