import { Kind, NO_REGISTER } from '../isa/instruction.js';
import type { Isa } from '../isa/isa.js';
import type { IssueStation } from './issue-station.js';
import type { LoadOperand } from './load-operand.js';
import type { OperandBlock } from './operand-block.js';
import { FILTER_TAG, GUESS_TAG, NO_TAG } from './snarf-rule.js';
import { WORD_BYTES } from './word.js';

export function joinHalves(low: number, high: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

function hex(low: number, high = 0): string {
  return `0x${joinHalves(low, high).toString(16)}`;
}

function describeTag(tag: number, base: number): string {
  if (tag === NO_TAG) return 'none';
  if (tag === GUESS_TAG) return 'guess';
  return tag === FILTER_TAG ? 'filter' : `${base + tag}`;
}

function describeLoad(operand: LoadOperand, base: number): string {
  const tags = Array.from({ length: WORD_BYTES }, (_, byte) => byte)
    .filter((byte) => (operand.mask >> byte) & 1)
    .map((byte) => describeTag(operand.tagOf(byte), base));
  return `  memory ${hex(operand.word)} = ${hex(operand.low, operand.high)}, byte time tags ${tags.join(' ')}`;
}

/** A station's instruction and operand blocks, for a report. `base` turns its tags into the window's time tags. */
export function describeStation(station: IssueStation, isa: Isa, base: number): string {
  const describeBlock = (role: string, block: OperandBlock): string[] => {
    if (block.register === NO_REGISTER) return [];
    const value = block.filled ? hex(block.low, block.high) : 'no value';
    return [`  ${role} ${isa.registerName(block.register)} = ${value}, time tag ${describeTag(block.tag, base)}`];
  };
  const { instruction, memory } = station;
  const state = `${station.enabled ? 'enabled' : 'disabled'}, ${station.executions} executions`;
  const loads = station.kind === Kind.Load && station.executed && !station.faulted ? [memory.load1, memory.load2] : [];
  return [
    `station with time tag ${base + station.tag}: ${hex(instruction.pc)} ${isa.disassemble(instruction)} (${state})`,
    ...[station.source1, station.source2, station.source3].flatMap((block) => describeBlock('source', block)),
    ...describeBlock('previous', station.previous),
    ...loads.filter((operand) => operand.mask !== 0).map((operand) => describeLoad(operand, base)),
    station.hasResult ? `  result ${hex(station.low, station.high)}, next ${hex(station.nextPc)}` : '  no result',
  ].join('\n');
}
