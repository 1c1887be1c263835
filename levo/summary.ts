import type { Totals } from '../core/machine.js';
import { summariseMemory } from '../core/memory/hierarchy.js';
import { totalTransfers } from '../fabric/buses.js';

function share(part: number, whole: number): string {
  return whole === 0 ? '-' : `${((100 * part) / whole).toFixed(1)}%`;
}

export function summariseLevo(
  counters: Readonly<Record<string, number>>,
  { instructions }: Totals,
): [string, string][] {
  const of = (name: string, whole: string): string => share(counters[name], counters[whole]);
  const against = (name: string, other: string): string => share(counters[name], counters[name] + counters[other]);
  const transfers = (totalTransfers(counters) / Math.max(1, instructions)).toFixed(1);
  const lines: [string, string][] = [
    [
      'stations',
      `${of('levo.disabled', 'levo.stations')} disabled and ${of('levo.empty', 'levo.stations')} empty at commit`,
    ],
    [
      'buses',
      `${transfers} transfers an instruction; register buses ${of('fabric.registerForwards', 'fabric.registerSlots')} loaded`,
    ],
    [
      'filter units',
      `drop ${against('filter.registersDropped', 'filter.registersPassed')} of register transfers; ` +
        `requests hit ${against('filter.registerHits', 'filter.registerMisses')} for registers, ${against('filter.l0Hits', 'filter.l0Misses')} in L0`,
    ],
  ];
  if (counters['dee.spawns'] !== 0) {
    const wasted = of('dee.wastedExecutions', 'core.executions');
    lines.push([
      'DEE',
      `${counters['dee.spawns']} spawns, ${counters['dee.switches']} switches; ${wasted} of executions wasted`,
    ]);
  }
  if (counters['levo.valueGuesses'] !== 0) {
    lines.push([
      'value prediction',
      `${counters['levo.valueGuesses']} guesses, ${of('levo.valueHits', 'levo.valueGuesses')} right`,
    ]);
  }
  return [...lines, ...summariseMemory(counters)];
}
