import { IssueStation } from '../../core/station/issue-station.js';
import { LoadOperand } from '../../core/station/load-operand.js';
import { Snarf, SnarfRule } from '../../core/station/snarf-rule.js';
import { StoreOperand } from '../../core/station/store-operand.js';
import { type Rule, replacing } from './rule.js';

function isSquashed({ bank, bit }: IssueStation): boolean {
  return (bank.live & bit) === 0;
}

/** The rules of the issue station, which Levo and OpTiFlow share. */
export const stationRules: readonly Rule[] = [
  {
    name: 'tag-comparison',
    statement: 'An operand block ignores a writer older than the one whose value it holds',
    faults: [replacing(SnarfRule, 'accepts', () => () => true)],
  },
  {
    name: 'same-tag',
    statement: 'It takes a new value from the writer whose tag it holds',
    faults: [replacing(SnarfRule, 'accepts', () => (tag, heldTag) => tag > heldTag)],
  },
  {
    name: 'tag-update',
    statement: 'A snarf takes the new time tag even when the value is equal',
    faults: [replacing(SnarfRule, 'tagAfter', () => (tag, heldTag, changed) => (changed ? tag : heldTag))],
  },
  {
    name: 'overtaken-execution',
    statement: 'An operand that changes during an execution causes another',
    faults: [
      replacing(
        IssueStation,
        'finish',
        (finish) =>
          function (memory) {
            this.stale = false;
            this.bank.ready &= ~this.bit;
            return finish.call(this, memory);
          },
      ),
    ],
  },
  {
    name: 'third-source',
    statement: 'A fused multiply-add executes again when its third source changes',
    about: 'floating',
    faults: [
      replacing(
        IssueStation,
        'operandChanged',
        (changed) =>
          function (block, first) {
            if (first || block !== this.source3) changed.call(this, block, first);
          },
      ),
    ],
  },
  {
    name: 'relay',
    statement: 'A station that has forwarded and is then disabled relays the previous value of its destination',
    family: 'levo',
    faults: [
      replacing(
        IssueStation,
        'reviewRelay',
        (review) =>
          function () {
            if (isSquashed(this)) review.call(this);
            else this.bank.forwarding &= ~this.bit;
          },
      ),
    ],
  },
  {
    name: 'relay-changes',
    statement: 'It also relays every later change of that value',
    family: 'levo',
    faults: [
      replacing(
        IssueStation,
        'operandChanged',
        (changed) =>
          function (block, first) {
            if (first || block.isSource || isSquashed(this)) changed.call(this, block, first);
          },
      ),
    ],
  },
  {
    name: 'store-answer',
    statement:
      'The nearest earlier store answers a request for bytes that it broadcast before the load had its address',
    about: 'crowded',
    family: 'levo',
    faults: [replacing(StoreOperand, 'answer', () => () => 0)],
  },
  {
    name: 'byte-tags',
    statement: 'Each byte of a load has its own time tag',
    about: 'crowded',
    faults: [
      replacing(
        LoadOperand,
        'snarf',
        (snarf) =>
          function (tag, mask, low, high) {
            const outcome = snarf.call(this, tag, mask, low, high);
            if (outcome === Snarf.Ignored) return outcome;
            // Bytes that have not come yet stay open, or the load would merely hang.
            const bytes = this.mask & ~this.unconfirmed;
            const latest = Math.max(...this.tags.filter((_, byte) => (bytes >> byte) & 1));
            for (let byte = 0; byte < this.tags.length; byte++) {
              if ((bytes >> byte) & 1) this.tags[byte] = latest;
            }
            return outcome;
          },
      ),
    ],
  },
  {
    name: 'nullify',
    statement: 'A store that changes address or is disabled withdraws the bytes that it sent',
    about: 'crowded',
    faults: [replacing(IssueStation, 'storeToNullify', () => () => null)],
  },
  {
    name: 'nullify-waiting',
    statement: 'A nullify also makes a load ask again if that store was about to answer it',
    about: 'crowded',
    faults: [
      replacing(
        LoadOperand,
        'nullify',
        (nullify) =>
          function (tag, mask) {
            const snarfed = this.tags.reduce((bytes, held, byte) => (held === tag ? bytes | (1 << byte) : bytes), 0);
            return nullify.call(this, tag, mask & snarfed);
          },
      ),
    ],
  },
  {
    name: 'pending-fault',
    statement: 'A fault on a speculative operand is only a mark, which the next execution clears',
    faults: [
      replacing(
        IssueStation,
        'execute',
        (execute) =>
          function (datapath, finishesAt) {
            const faulted = this.executions > 0 && this.faulted;
            execute.call(this, datapath, finishesAt);
            this.faulted ||= faulted;
          },
      ),
    ],
  },
  {
    name: 'flags-at-commit',
    statement: 'Only the last execution of an instruction raises floating-point flags',
    about: 'floating',
    family: 'levo',
    faults: [
      replacing(
        IssueStation,
        'execute',
        (execute) =>
          function (datapath, finishesAt) {
            const raised = this.executions > 0 ? this.flags : 0;
            execute.call(this, datapath, finishesAt);
            this.flags |= raised;
          },
      ),
    ],
  },
];
