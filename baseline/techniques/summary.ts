function share(part: number, whole: number): string {
  return `${whole === 0 ? 0 : Math.round((100 * part) / whole)}%`;
}

/** Lines about whichever technique did something. */
export function summariseTechnique(counters: Readonly<Record<string, number>>): [string, string][] {
  const lines: [string, string][] = [];
  const count = (name: string): number => counters[name];
  if (count('predication.episodes') > 0) {
    const saved = count('predication.mergedWrong') + count('predication.secondWrong');
    const extra = `${count('predication.selects')} selects, ${count('predication.falseOperations')} false instructions`;
    lines.push(['predication', `${count('predication.episodes')} branches, ${saved} flushes avoided; ${extra}`]);
  }
  if (count('polypath.forks') > 0)
    lines.push(['forks', `${count('polypath.forks')}, ${count('polypath.savedFlushes')} flushes avoided`]);
  if (count('syrant.searches') > 0) {
    const found = share(count('syrant.reconvergences'), count('syrant.searches'));
    const overrides = `${count('syrant.overridesRight')} of ${count('syrant.overrides')} overruled predictions mended`;
    lines.push(['reconvergence', `${found} found; ${count('syrant.reused')} results reused; ${overrides}`]);
  }
  if (lines.length === 0) return lines;
  const caught = count('predictor.doubtfulWrong');
  const precision = share(caught, count('predictor.doubtful'));
  const coverage = share(caught, caught + count('predictor.confidentWrong'));
  return [...lines, ['confidence', `${precision} of doubtful predictions wrong; ${coverage} of wrong ones doubted`]];
}
