import { change } from '../report/format.js';
import { type Cell, figure, type Table, withoutBlankColumns } from '../report/table.js';
import type { EvaluatedClaim, EvaluatedTable } from './evaluate.js';
import type { Claim } from './experiment.js';
import { describeRule, type Verdict } from './rules.js';

export function figureTable({ rows, format, unit }: EvaluatedTable): Table {
  const compared = rows.some(({ published, value }) => published !== undefined || value.fastLevo !== null);
  return withoutBlankColumns({
    head: ['Case', 'Published', 'FastLevo', 'Change', compared ? 'Ours' : unit, 'Change'],
    rows: rows.map((row) => [
      row.label,
      figure(row.published, format),
      figure(row.value.fastLevo, format),
      figure(row.change?.fastLevo, change),
      figure(row.value.ours, format) ?? 'no result',
      figure(row.change?.ours, change),
    ]),
  });
}

export interface ClaimStyle {
  verdict(verdict: Verdict): Cell;
  /** The claim, with the rule that judges it if there is room. */
  claim(text: string, rule: string): Cell;
}

export function ruleOf({ measure, rule, format }: Omit<Claim, 'ours'>): string {
  return `${measure}: ${describeRule(rule, format)}`;
}

export function claimTable(claims: readonly EvaluatedClaim[], style: ClaimStyle): Table {
  return withoutBlankColumns({
    head: ['Claim', 'Published', 'Ours', 'Verdict', 'FastLevo', 'On FastLevo'],
    rows: claims.map((claim) => [
      style.claim(claim.text, ruleOf(claim)),
      figure(claim.published, claim.format),
      figure(claim.value.ours, claim.format),
      style.verdict(claim.verdict.ours),
      figure(claim.value.fastLevo, claim.format),
      claim.verdict.fastLevo === null ? null : style.verdict(claim.verdict.fastLevo),
    ]),
  });
}
