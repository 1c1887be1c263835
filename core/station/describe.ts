import { NONE } from '../arena/handle.js';
import { type Instruction, Kind, NO_REGISTER } from '../isa/instruction.js';
import type { Isa } from '../isa/isa.js';
import { IssueStation } from './issue-station.js';
import { LoadOperand } from './load-operand.js';
import { LoadStation } from './load-station.js';
import { type Block, blocks, loads, type MemoryOperand, type Station, stations } from './records.js';
import { FILTER_TAG, GUESS_TAG, NO_TAG, type Tag } from './snarf-rule.js';
import { bytesOf } from './word.js';

export function joinHalves(low: number, high: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

export function sourcesOf(station: Station): Block[] {
  return [stations.source1[station], stations.source2[station], stations.source3[station]];
}

/** The operands of a load that has an address to read; none for any other station. */
export function loadOperandsOf(station: Station): MemoryOperand[] {
  const reads = stations.kind[station] === Kind.Load && stations.faulted[station] === 0;
  return reads && IssueStation.hasExecuted(station) ? LoadStation.operands(station) : [];
}

function hex(low: number, high = 0): string {
  return `0x${joinHalves(low, high).toString(16)}`;
}

function describeTag(tag: Tag, base: number): string {
  if (tag === NO_TAG) return 'none';
  if (tag === GUESS_TAG) return 'guess';
  return tag === FILTER_TAG ? 'filter' : `${base + tag}`;
}

function describeLoad(operand: MemoryOperand, base: number): string {
  const tags = bytesOf(loads.mask[operand]).map((byte) => describeTag(LoadOperand.tagOf(operand, byte), base));
  const value = hex(loads.low[operand], loads.high[operand]);
  return `  memory ${hex(loads.word[operand])} = ${value}, byte time tags ${tags.join(' ')}`;
}

/** A station's instruction and operand blocks, for a report. `base` turns its tags into the window's time tags. */
export function describeStation(station: Station, instruction: Instruction, isa: Isa, base: number): string {
  const describeBlock = (role: string, block: Block): string[] => {
    const register = blocks.register[block];
    if (register === NO_REGISTER) return [];
    const value = blocks.empty[block] === 0 ? hex(blocks.low[block], blocks.high[block]) : 'no value';
    return [`  ${role} ${isa.registerName(register)} = ${value}, time tag ${describeTag(blocks.tag[block], base)}`];
  };
  // The front end has given a squashed station's slot to another instruction.
  const holds = IssueStation.isLive(station)
    ? `${hex(instruction.pc)} ${isa.disassemble(instruction)}`
    : 'a squashed instruction';
  const state = `${IssueStation.isEnabled(station) ? 'enabled' : 'disabled'}, ${stations.executions[station]} executions`;
  const result = `  result ${hex(stations.low[station], stations.high[station])}, next ${hex(stations.nextPc[station])}`;
  return [
    `station with time tag ${base + stations.tag[station]}: ${holds} (${state})`,
    ...sourcesOf(station).flatMap((block) => describeBlock('source', block)),
    ...(stations.previous[station] === NONE ? [] : describeBlock('previous', stations.previous[station])),
    ...loadOperandsOf(station).map((operand) => describeLoad(operand, base)),
    IssueStation.hasResult(station) ? result : '  no result',
  ].join('\n');
}
