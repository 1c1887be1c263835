import { NONE } from '../../../core/arena/handle.js';
import { IssueStation } from '../../../core/station/issue-station.js';
import { LoadOperand } from '../../../core/station/load-operand.js';
import { loads, stations } from '../../../core/station/records.js';
import { snarfRule } from '../../../core/station/snarf-rule.js';
import { StationBank } from '../../../core/station/station-bank.js';
import { StoreOperand } from '../../../core/station/store-operand.js';
import { StoreStation } from '../../../core/station/store-station.js';
import { bytesOf } from '../../../core/station/word.js';
import { banks } from '../../../levo/window/bank.js';
import { Chains } from '../../../levo/window/chains.js';
import { type Rule, replacing } from './rule.js';

/** The rules of the issue station, which Levo and OpTiFlow share. */
export const stationRules: readonly Rule[] = [
  {
    name: 'tag-comparison',
    statement: 'An operand block ignores a writer older than the one whose value it holds',
    faults: [replacing(snarfRule, 'accepts', () => true)],
  },
  {
    name: 'same-tag',
    statement: 'An operand block takes a new value from the writer whose tag it holds',
    faults: [replacing(snarfRule, 'accepts', (_, __, tag, heldTag) => tag > heldTag)],
  },
  {
    name: 'tag-update',
    statement: 'A snarf takes the new time tag even when the value is equal',
    faults: [replacing(snarfRule, 'tagAfter', (_, __, tag, heldTag, changed) => (changed ? tag : heldTag))],
  },
  {
    name: 'overtaken-execution',
    statement: 'An operand that changes during an execution causes another',
    faults: [
      replacing(StationBank, 'wake', (_, real, bank, first, second, third, changed) =>
        real(bank, first, second, third, changed & ~banks.executing[bank]),
      ),
    ],
  },
  {
    name: 'third-source',
    statement: 'A fused multiply-add executes again when its third source changes',
    about: 'floating',
    faults: [
      replacing(StationBank, 'wake', (_, real, bank, first, second, third, changed) =>
        real(bank, first, second, third, changed & (first | second)),
      ),
    ],
  },
  {
    name: 'relay',
    statement: 'A station that has forwarded and is then disabled relays the previous value of its destination',
    family: 'levo',
    faults: [
      replacing(IssueStation, 'reviewRelay', (_, real, station) => {
        if (!IssueStation.isLive(station)) real(station);
      }),
    ],
  },
  {
    name: 'relay-changes',
    statement: 'A station that relays also passes on every later change of that value',
    family: 'levo',
    faults: [
      replacing(Chains, 'previousChanged', (_, real, bank, bit) => {
        const done = banks.live[bank] & ~(banks.relaying[bank] | banks.relayWaiting[bank]);
        if ((done & bit) === 0) real(bank, bit);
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
      replacing(LoadOperand, 'snarf', (_, real, load, ...transfer) => {
        const outcome = real(load, ...transfer);
        // Bytes that have not come yet stay open, or the load would merely hang.
        const held = loads.mask[load] & ~loads.unconfirmed[load];
        for (const byte of bytesOf(held)) LoadOperand.takeTag(load, LoadOperand.tagOf(load, byte), held, held);
        return outcome;
      }),
    ],
  },
  {
    name: 'nullify',
    statement: 'A store that changes address or is disabled withdraws the bytes that it sent',
    about: 'crowded',
    faults: [replacing(StoreStation, 'toNullify', () => NONE)],
  },
  {
    name: 'nullify-waiting',
    statement: 'A nullify also makes a load ask again if that store was about to answer it',
    about: 'crowded',
    faults: [
      replacing(LoadOperand, 'nullify', (_, real, load, tag, mask) => {
        const snarfed = bytesOf(mask).filter((byte) => LoadOperand.tagOf(load, byte) === tag);
        return real(
          load,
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
      replacing(IssueStation, 'execute', (_, real, station, ...rest) => {
        const faulted = stations.executions[station] > 0 ? stations.faulted[station] : 0;
        real(station, ...rest);
        stations.faulted[station] |= faulted;
      }),
    ],
  },
  {
    name: 'flags-at-commit',
    statement: 'Only the last execution of an instruction raises floating-point flags',
    about: 'floating',
    family: 'levo',
    faults: [
      replacing(IssueStation, 'execute', (_, real, station, ...rest) => {
        const raised = stations.executions[station] > 0 ? stations.flags[station] : 0;
        real(station, ...rest);
        stations.flags[station] |= raised;
      }),
    ],
  },
];
