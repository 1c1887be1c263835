import { WHOLE_WORD } from '../../core/station/word.js';
import { Transfer } from '../../fabric/transfer.js';
import { TransferQueue } from '../../fabric/transfer-queue.js';
import { FilterUnit } from '../../filters/filter-unit.js';
import { L0Cache } from '../../filters/l0-cache.js';
import { MemoryFilter } from '../../filters/memory-filter.js';
import { RegisterFilter } from '../../filters/register-filter.js';
import { StoreTable } from '../../filters/store-table.js';
import { ClosestBranchPredication } from '../../levo/predication/cep.js';
import { TargetPredication } from '../../levo/predication/targets.js';
import { Retirement } from '../../levo/retirement.js';
import { Segment } from '../../levo/window/segment.js';
import { LevoStation } from '../../levo/window/station.js';
import { type Rule, replacing, withFaults } from './rule.js';

/** The addresses of the targets that the closest-branch scheme has named, by their places. */
const targetAddresses = new Map<number, number>();

const rules: readonly Rule[] = [
  {
    name: 'filter-tags',
    statement: 'A register filter unit applies the snarf rule, like a station',
    faults: [
      replacing(RegisterFilter, 'snarf', (filter, real, register, tag, low, high) =>
        real(register, Math.max(tag, filter.tag(register)), low, high),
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
      replacing(MemoryFilter, 'snarf', ({ cache, stores }, real, transfer, readyAt) => {
        const { tag, address } = transfer;
        if (cache.read(address, WHOLE_WORD) === 0) {
          for (let closer = tag + 1; stores.shadowed(tag, address) !== 0; closer++) stores.remove(closer, address);
        }
        return real(transfer, readyAt);
      }),
    ],
  },
  {
    name: 'squash-relay',
    statement: 'A station squashed in the middle of a column relays to the filter unit below it',
    faults: [
      replacing(LevoStation, 'squash', ({ bank, bit }, real) => {
        bank.forwarded &= ~bit;
        real();
      }),
    ],
  },
  {
    name: 'rotation',
    statement: 'The filter unit at the tail starts with every register of the one before it',
    needs: { 'levo.rotation': 'link' },
    faults: [replacing(RegisterFilter, 'copyFrom', (filter, real) => real(filter))],
  },
  {
    name: 'commit-condition',
    statement: 'A column commits only when nothing is queued for it or waiting for its buses',
    faults: [
      replacing(Retirement, 'hasConverged', (_, __, { segments }) =>
        segments.every(({ banks }) => banks.every((bank) => bank.busy() === 0)),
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
        ({ forwards }, real, ...transfer) => forwards.length === 0 && real(...transfer),
      ),
    ],
  },
  {
    name: 'nullify-evicted',
    statement: 'A nullify crosses a filter unit even if its L0 cache has evicted the word',
    about: 'memory',
    needs: { 'levo.l0Words': 1, 'levo.filtering': true },
    faults: [
      replacing(MemoryFilter, 'nullify', ({ cache }, real, transfer, readyAt) => {
        const mask = cache.read(transfer.address, transfer.mask);
        return real(Object.assign(new Transfer(), transfer, { mask }), readyAt);
      }),
    ],
  },
  {
    name: 'l0-flush',
    statement: 'A system call or an atomic writes memory behind the L0 caches, so they are emptied after it',
    needs: { 'levo.l0Words': 32, 'levo.filtering': true },
    faults: [
      replacing(FilterUnit, 'restart', (_, real, registers) =>
        withFaults([replacing(L0Cache, 'clear', () => {})], () => real(registers)),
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
        if (station.pc >= (targetAddresses.get(station.predicate.domainEnd) ?? 0)) return;
        station.enable(false);
        station.wantPredicateBus(station.liveTarget() !== station.predicate.sentTarget);
      }),
    ],
  },
  {
    name: 'path-id',
    statement: 'A disjoint path takes from the mainline only what comes before its branch',
    needs: { 'levo.dee.paths': 2, 'levo.predication': 'targets', 'ideal.fetch': false },
    faults: [replacing(Segment, 'hears', ({ forkRow }) => forkRow >= 0)],
  },
];

/** The rules of filter units, columns, predication and disjoint paths. */
export const levoRules: readonly Rule[] = rules.map((rule) => ({ ...rule, family: 'levo' }));
