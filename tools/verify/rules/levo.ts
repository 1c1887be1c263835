import { Ring } from '../../../core/arena/ring.js';
import { IssueStation } from '../../../core/station/issue-station.js';
import { WHOLE_WORD } from '../../../core/station/word.js';
import { transfers } from '../../../fabric/transfer.js';
import { TransferQueue } from '../../../fabric/transfer-queue.js';
import { FilterUnits } from '../../../filters/filter-unit.js';
import { L0Cache } from '../../../filters/l0-cache.js';
import { MemoryFilter } from '../../../filters/memory-filter.js';
import { HeldRegister, RegisterFilter, registerForwardsOf } from '../../../filters/register-filter.js';
import { StoreTable } from '../../../filters/store-table.js';
import { FetchedPath } from '../../../levo/dee/fetched-path.js';
import { ClosestBranchPredication } from '../../../levo/predication/cep.js';
import { TargetPredication } from '../../../levo/predication/targets.js';
import { Retirement } from '../../../levo/retirement.js';
import { headOf, LevoBank } from '../../../levo/window/bank.js';
import { Chains } from '../../../levo/window/chains.js';
import { blocks, predicates, stations } from '../../../levo/window/records.js';
import { Segment } from '../../../levo/window/segment.js';
import { LevoStation } from '../../../levo/window/station.js';
import { type Fault, type Rule, replacing, withFaults } from './rule.js';

const FETCHED_PATHS = {
  'levo.dee.branches': 'all',
  'levo.dee.paths': 2,
  'levo.predication': 'none',
  'ideal.fetch': false,
};

/** The addresses of the targets that the closest-branch scheme has named, by their places. */
const targetAddresses = new Map<number, number>();

/** Guesses that nothing overrules, on a machine that often switches past several banks. */
const GUESSES_AT_A_SWITCH = {
  'levo.valuePrediction': 'stride',
  'levo.valueConfidence': 1,
  'levo.operandsAtDispatch': false,
  'levo.topology': 'overlapped',
  'levo.predication': 'targets',
  'levo.redirect': 'eager',
  'levo.dee.paths': 8,
  'levo.dee.branches': 'near',
  platform: 'paper',
};

/** A switch leaves the head of a chain as it was, where the path has a value for it, or where the path has none yet. */
function keepingHeads({ empty }: { empty: boolean }): Fault {
  return replacing(Chains, 'adoptHead', (_, real, bank, other, register) => {
    if ((blocks.empty[headOf(other, register)] !== 0) !== empty) real(bank, other, register);
  });
}

const rules: readonly Rule[] = [
  {
    name: 'filter-tags',
    statement: 'A register filter unit applies the snarf rule, like a station',
    faults: [
      replacing(RegisterFilter, 'snarf', (_, real, unit, register, tag, low, high) =>
        real(unit, register, Math.max(tag, HeldRegister.tag(unit, register)), low, high),
      ),
    ],
  },
  {
    name: 'filter-byte-tags',
    statement: 'A memory filter unit lets no older value past a closer store',
    about: 'memory',
    faults: [replacing(StoreTable, 'shadowed', () => 0)],
  },
  {
    name: 'evicted-tags',
    statement: 'A memory filter unit keeps the time tags of stores whose words its L0 cache has evicted',
    about: 'memory',
    needs: { 'levo.l0Words': 1, 'levo.filtering': true },
    faults: [
      replacing(MemoryFilter, 'snarf', ({ cache }, real, unit, tag, transfer, readyAt) => {
        const word = transfers.address[transfer];
        if (cache.held(cache.lineOf(unit, word), word, WHOLE_WORD) === 0) {
          for (let closer = tag + 1; StoreTable.shadowed(unit, tag, word) !== 0; closer++)
            StoreTable.remove(unit, closer, word);
        }
        return real(unit, tag, transfer, readyAt);
      }),
    ],
  },
  {
    name: 'squash-relay',
    statement: 'A station squashed in the middle of a column relays to the filter unit below it',
    faults: [
      replacing(IssueStation, 'reviewRelay', (_, real, station) => {
        if (IssueStation.isLive(station)) real(station);
      }),
    ],
  },
  {
    name: 'rotation',
    statement: 'The filter unit at the tail starts with every register of the one before it',
    needs: { 'levo.rotation': 'link' },
    faults: [replacing(FilterUnits, 'copy', (_, real, unit) => real(unit, unit))],
  },
  {
    name: 'commit-condition',
    statement: 'A column commits only when nothing is queued for it or waiting for its buses',
    faults: [
      replacing(Retirement, 'hasConverged', (_, __, { segments }) =>
        segments.every((segment) => segment.banks.every((bank) => LevoBank.busy(bank) === 0)),
      ),
    ],
  },
  {
    name: 'back-pressure',
    statement: 'A full queue makes its sender wait; nothing is dropped',
    needs: { 'levo.filterQueue': 1 },
    faults: [
      replacing(TransferQueue, 'hasRoom', () => true),
      replacing(
        RegisterFilter,
        'pass',
        (_, real, unit, ...transfer) => Ring.length(registerForwardsOf(unit)) === 0 && real(unit, ...transfer),
      ),
    ],
  },
  {
    name: 'nullify-evicted',
    statement: 'A nullify crosses a filter unit even if its L0 cache has evicted the word',
    about: 'memory',
    needs: { 'levo.l0Words': 1, 'levo.filtering': true },
    faults: [
      replacing(MemoryFilter, 'nullify', ({ cache }, real, unit, tag, transfer, readyAt) => {
        const word = transfers.address[transfer];
        const mask = transfers.mask[transfer];
        transfers.mask[transfer] = cache.held(cache.lineOf(unit, word), word, mask);
        const passed = real(unit, tag, transfer, readyAt);
        transfers.mask[transfer] = mask;
        return passed;
      }),
    ],
  },
  {
    name: 'l0-flush',
    statement: 'A system call or an atomic writes memory behind the L0 caches, so they are emptied after it',
    needs: { 'levo.l0Words': 32, 'levo.filtering': true },
    faults: [
      replacing(FilterUnits, 'restart', (_, real, unit, registers) =>
        withFaults([replacing(L0Cache, 'clear', () => {})], () => real(unit, registers)),
      ),
    ],
  },
  {
    name: 'target-invalidation',
    statement: 'Of the stations that hold the address of a target, only the first is enabled by the branch',
    about: 'loop',
    needs: { 'levo.predication': 'targets', 'levo.busSpan': 8, 'ideal.fetch': false },
    faults: [replacing(TargetPredication, 'invalidate', () => {})],
  },
  {
    name: 'target-resend',
    statement: 'A disabled station whose target table has overflowed asks for the predicates again',
    needs: { 'levo.predication': 'targets', 'levo.targets.entries': 1 },
    faults: [replacing(LevoStation, 'wantResend', () => {})],
  },
  {
    name: 'domain-by-place',
    statement: "A branch's domain ends at a place in the window, not at an address, which an unrolled loop repeats",
    about: 'loop',
    needs: { 'levo.predication': 'cep' },
    faults: [
      replacing(ClosestBranchPredication, 'nameTarget', (_, real, address, serial) => {
        targetAddresses.set(serial, address);
        return real(address, serial);
      }),
      replacing(ClosestBranchPredication, 'review', (_, real, station) => {
        real(station);
        if (stations.pc[station] >= (targetAddresses.get(predicates.domainEnd[station]) ?? 0)) return;
        LevoStation.enable(station, false, null);
        LevoStation.wantPredicateBus(station, LevoStation.liveTarget(station) !== predicates.sentTarget[station]);
      }),
    ],
  },
  {
    name: 'path-id',
    statement: 'A disjoint path takes from the mainline only what comes before its branch',
    needs: { 'levo.dee.paths': 2, 'levo.predication': 'targets', 'ideal.fetch': false },
    faults: [replacing(Segment, 'hears', ({ forkRow }) => forkRow >= 0)],
  },
  {
    name: 'path-catch-up',
    statement: 'A path that is loaded late is given what the writers above its branch have already sent',
    // In the branch's own bank, the switch would make up for it.
    needs: { ...FETCHED_PATHS, 'levo.topology': 'overlapped' },
    faults: [replacing(FetchedPath, 'catchUp', () => {})],
  },
  {
    name: 'path-stores',
    statement: 'At a switch to other instructions, the filter unit below forgets the stores that they replace',
    needs: FETCHED_PATHS,
    faults: [replacing(MemoryFilter, 'forgetStoresAfter', () => {})],
  },
  {
    name: 'switch-guess',
    statement: 'After a switch, a writer on the abandoned path hides no later change of a value from a guessed operand',
    needs: GUESSES_AT_A_SWITCH,
    faults: [keepingHeads({ empty: false })],
  },
  {
    name: 'switch-awaited',
    statement:
      'After a switch, a writer on the abandoned path does not keep a guessed operand from the value that it awaits',
    needs: GUESSES_AT_A_SWITCH,
    faults: [keepingHeads({ empty: true })],
  },
];

/** The rules of filter units, columns, predication and disjoint paths. */
export const levoRules: readonly Rule[] = rules.map((rule) => ({ ...rule, family: 'levo' }));
