import { IssueStation } from '../../core/station/issue-station.js';
import { LoadOperand } from '../../core/station/load-operand.js';
import { SnarfRule } from '../../core/station/snarf-rule.js';
import { StationBank } from '../../core/station/station-bank.js';
import { StoreOperand } from '../../core/station/store-operand.js';
import { type Rule, replacing } from './rule.js';

function bytesOf(mask: number): number[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].filter((byte) => ((mask >> byte) & 1) !== 0);
}

/** The rules of the issue station, which Levo and OpTiFlow share. */
export const stationRules: readonly Rule[] = [
  {
    name: 'tag-comparison',
    statement: 'An operand block ignores a writer older than the one whose value it holds',
    faults: [replacing(SnarfRule, 'accepts', () => true)],
  },
  {
    name: 'same-tag',
    statement: 'An operand block takes a new value from the writer whose tag it holds',
    faults: [replacing(SnarfRule, 'accepts', (_, __, tag, heldTag) => tag > heldTag)],
  },
  {
    name: 'tag-update',
    statement: 'A snarf takes the new time tag even when the value is equal',
    faults: [replacing(SnarfRule, 'tagAfter', (_, __, tag, heldTag, changed) => (changed ? tag : heldTag))],
  },
  {
    name: 'overtaken-execution',
    statement: 'An operand that changes during an execution causes another',
    faults: [
      replacing(StationBank, 'operandChanged', (bank, real, block) => {
        real(block);
        bank.stale &= ~bank.executing;
      }),
    ],
  },
  {
    name: 'third-source',
    statement: 'A fused multiply-add executes again when its third source changes',
    about: 'floating',
    faults: [
      replacing(StationBank, 'operandChanged', (bank, real, block) => {
        const unmoved = block.third & ~(block.first | block.second | bank.stale);
        real(block);
        bank.stale &= ~unmoved;
      }),
    ],
  },
  {
    name: 'relay',
    statement: 'A station that has forwarded and is then disabled relays the previous value of its destination',
    family: 'levo',
    faults: [
      replacing(IssueStation, 'reviewRelay', ({ bank, bit }, real) => {
        if ((bank.live & bit) === 0) real();
      }),
    ],
  },
  {
    name: 'relay-changes',
    statement: 'A station that relays also passes on every later change of that value',
    family: 'levo',
    faults: [
      replacing(StationBank, 'operandChanged', (bank, real, block) => {
        const done = bank.live & ~(bank.relaying | bank.relayWaiting);
        real(block);
        bank.relaying &= ~done;
      }),
    ],
  },
  {
    name: 'store-answer',
    statement:
      'The nearest earlier store answers a request for bytes that it broadcast before the load had its address',
    about: 'crowded',
    faults: [replacing(StoreOperand, 'answer', () => 0)],
  },
  {
    name: 'byte-tags',
    statement: 'Each byte of a load has its own time tag',
    about: 'crowded',
    faults: [
      replacing(LoadOperand, 'snarf', (load, real, ...transfer) => {
        const outcome = real(...transfer);
        // Bytes that have not come yet stay open, or the load would merely hang.
        const held = load.mask & ~load.unconfirmed;
        for (const byte of bytesOf(held)) load.takeTag(load.tagOf(byte), held, held);
        return outcome;
      }),
    ],
  },
  {
    name: 'nullify',
    statement: 'A store that changes address or is disabled withdraws the bytes that it sent',
    about: 'crowded',
    faults: [replacing(IssueStation, 'storeToNullify', () => null)],
  },
  {
    name: 'nullify-waiting',
    statement: 'A nullify also makes a load ask again if that store was about to answer it',
    about: 'crowded',
    faults: [
      replacing(LoadOperand, 'nullify', (load, real, tag, mask) => {
        const snarfed = bytesOf(mask).filter((byte) => load.tagOf(byte) === tag);
        return real(
          tag,
          snarfed.reduce((bits, byte) => bits | (1 << byte), 0),
        );
      }),
    ],
  },
  {
    name: 'pending-fault',
    statement: 'A fault on a speculative operand is only a mark, which the next execution clears',
    faults: [
      replacing(IssueStation, 'execute', (station, real, datapath) => {
        const faulted = station.executions > 0 && station.faulted;
        real(datapath);
        station.faulted ||= faulted;
      }),
    ],
  },
  {
    name: 'flags-at-commit',
    statement: 'Only the last execution of an instruction raises floating-point flags',
    about: 'floating',
    family: 'levo',
    faults: [
      replacing(IssueStation, 'execute', (station, real, datapath) => {
        const raised = station.executions > 0 ? station.flags : 0;
        real(datapath);
        station.flags |= raised;
      }),
    ],
  },
];
