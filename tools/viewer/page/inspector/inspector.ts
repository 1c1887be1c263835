import { type Child, fill, h } from '../dom.js';
import type { Selection, Session } from '../session.js';
import { cyclePanel } from './cycle-panel.js';
import { MemoryPanel } from './memory-panel.js';
import { outputPanel, registerPanel } from './result-panels.js';
import { stationPanel } from './station-panel.js';
import { unitPanel } from './unit-panel.js';

const TABS = ['Details', 'Registers', 'Memory', 'Output'] as const;
type Tab = (typeof TABS)[number];

export interface Bookmark {
  tab: Tab;
}

function details(session: Session): Child {
  const { selection } = session;
  if (selection === null) return cyclePanel(session);
  const click = (): void => session.select(null);
  return [
    h('button', { class: 'close', 'aria-label': 'Clear the selection', title: 'Esc', click }, '×'),
    typeof selection === 'number' ? unitPanel(selection, session) : stationPanel(selection, session),
  ];
}

/** The panel that explains whatever is selected, and shows what the program has done. */
export function inspector(session: Session, bookmark: Bookmark): HTMLElement {
  const sheet = h('div', { class: 'leaf', role: 'tabpanel' });
  const memory = new MemoryPanel(session);
  const panels: Record<Tab, () => Child> = {
    Details: () => details(session),
    Registers: () => registerPanel(session),
    Memory: () => memory.draw(),
    Output: () => outputPanel(session),
  };
  let shown: Selection = null;
  let drawnFor: unknown[] = [];

  const draw = (): void => {
    const { selection, outcome, narrator } = session;
    if (selection !== shown) {
      if (selection !== null) bookmark.tab = 'Details';
      sheet.scrollTop = 0;
    }
    shown = selection;
    const { tab } = bookmark;
    for (const [at, button] of buttons.entries()) button.ariaSelected = `${TABS[at] === tab}`;
    buttons[TABS.indexOf('Output')].classList.toggle('marked', outcome.output !== '' || outcome.warnings.length !== 0);
    // Memory and output are long, and the same in every cycle.
    const inputs = [tab, outcome, narrator.values.notation];
    if ((tab === 'Memory' || tab === 'Output') && inputs.every((input, at) => input === drawnFor[at])) return;
    drawnFor = inputs;
    fill(sheet, panels[tab]());
    // The end of an instruction's story is the present.
    const biography = sheet.querySelector('.biography');
    biography?.scrollTo(0, biography.scrollHeight);
    biography?.querySelector('li:last-child')?.scrollIntoView({ block: 'nearest' });
  };
  const buttons = TABS.map((name) => {
    const click = (): void => {
      bookmark.tab = name;
      sheet.scrollTop = 0;
      draw();
    };
    return h('button', { role: 'tab', click }, name);
  });
  session.listen(draw);
  return h('aside', { class: 'inspector' }, h('div', { class: 'tabs', role: 'tablist' }, buttons), sheet);
}
