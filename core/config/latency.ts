import { KINDS, Kind } from '../isa/instruction.js';
import { count, type Values } from './parameter.js';

/** The defaults are the MIPS R4000's, which Morano (2007, Table 10.2) gives Levo's processing elements. */
export const latencyParameters = {
  'latency.alu': count(1, 1, 100, 'Cycles for a simple integer operation'),
  'latency.multiply': count(10, 1, 100, 'Cycles for an integer multiplication'),
  'latency.divide': count(69, 1, 200, 'Cycles for an integer division; not pipelined'),
  'latency.floatAdd': count(4, 1, 100, 'Cycles for a floating addition, comparison, conversion or move'),
  'latency.floatMultiply': count(8, 1, 100, 'Cycles for a floating multiplication'),
  'latency.floatFused': count(12, 1, 100, 'Cycles for a fused multiply-add'),
  'latency.floatDivide': count(36, 1, 200, 'Cycles for a floating division; not pipelined'),
  'latency.floatRoot': count(112, 1, 200, 'Cycles for a floating square root; not pipelined'),
};

/** Latency by `Kind`. Branches, jumps and the address of a load or store take one cycle. */
export function latencyTable(config: Values<typeof latencyParameters>): Int32Array {
  const table = new Int32Array(KINDS).fill(1);
  table[Kind.Alu] = config['latency.alu'];
  table[Kind.Multiply] = config['latency.multiply'];
  table[Kind.Divide] = config['latency.divide'];
  table[Kind.FloatAdd] = config['latency.floatAdd'];
  table[Kind.FloatMultiply] = config['latency.floatMultiply'];
  table[Kind.FloatFused] = config['latency.floatFused'];
  table[Kind.FloatDivide] = config['latency.floatDivide'];
  table[Kind.FloatRoot] = config['latency.floatRoot'];
  return table;
}

export function isPipelined(kind: Kind): boolean {
  return kind !== Kind.Divide && kind !== Kind.FloatDivide && kind !== Kind.FloatRoot;
}
