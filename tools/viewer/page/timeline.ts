import { isExecuting, type Life, type Span } from '../model/life.js';
import type { Fate } from '../recording.js';
import { type Child, fill, h, shorten, svg } from './dom.js';
import type { Session } from './session.js';
import { glyph } from './states.js';

const ROW = 16;
const CYCLE = 18;
const NAMES = 200;
const AXIS = 20;

const FATE_MARKS: Record<Fate, string> = {
  committed: 'M0-6V6M3-6V6',
  disabled: 'M0-6V6',
  squashed: 'M1-4l8 8m0-8l-8 8',
  trapped: 'M4-6V2M4 4V6.5',
};

/** Instructions against cycles. Only what is in view is drawn. */
export class Timeline {
  readonly element: HTMLElement;
  private readonly drawing = svg('svg', { role: 'img', 'aria-label': 'Timeline of instructions against cycles' });
  private readonly sheet = h('div', { class: 'sheet' }, this.drawing);
  private readonly scroller = h('div', { class: 'scroller', scroll: () => this.draw() }, this.sheet);
  private readonly squashed = h('input', { type: 'checkbox', change: () => this.arrange() });
  private rows: readonly Life[] = [];
  private places = new Map<Life, number>();
  /** The selection for which the rows were last arranged. */
  private arrangedFor: Life | null = null;

  constructor(private readonly session: Session) {
    const option = h('label', {}, this.squashed, 'show squashed');
    this.element = h('div', { class: 'timeline' }, this.scroller, option);
    this.drawing.addEventListener('click', (event) => this.click(event));
    session.listen(() => this.follow());
    new ResizeObserver(() => this.follow()).observe(this.scroller, { box: 'border-box' });
    this.arrange();
  }

  /** The selected instruction and its senders have rows even if they were squashed, so that every arrow has both ends. */
  private arrange(): void {
    const { story, last, selectedLife } = this.session;
    const needed = new Set([selectedLife, ...(selectedLife?.supplies.map(({ sender }) => sender) ?? [])]);
    const survives = (life: Life): boolean => life.fate !== 'squashed' && life.path === 0;
    this.rows = story.lives.filter((life) => this.squashed.checked || survives(life) || needed.has(life));
    this.places = new Map(this.rows.map((life, row) => [life, row]));
    this.arrangedFor = selectedLife;
    this.sheet.style.width = `${NAMES + (last + 2) * CYCLE}px`;
    this.sheet.style.height = `${AXIS + (this.rows.length + 1) * ROW}px`;
    this.follow();
  }

  /** Keeps the present cycle in view, and the selected instruction or else the oldest that is still at work. */
  private follow(): void {
    const { scroller, session } = this;
    const { cycle, selectedLife } = session;
    if (selectedLife !== this.arrangedFor) {
      this.arrange();
      return;
    }
    const [width, height] = [scroller.clientWidth - NAMES, scroller.clientHeight - AXIS];
    // The row of an instruction that has left, or is yet to come, is empty in the present cycle.
    const nearest = Math.min(Math.max(cycle, selectedLife?.dispatchedAt ?? 0), selectedLife?.leftAt ?? cycle);
    const x = nearest * CYCLE - scroller.scrollLeft;
    if (x < 0 || x > width - 2 * CYCLE) scroller.scrollLeft += x - width / 2;
    const [top, bottom] = this.rowsToShow(Math.floor(height / ROW));
    const spare = height - (bottom + 1 - top) * ROW;
    const y = top * ROW - scroller.scrollTop;
    if (y < 0 || y > spare) scroller.scrollTop += y - Math.min(spare / 2, 2 * ROW);
    this.draw();
  }

  /** The first and the last row that ought to be in view, of at most `room`. */
  private rowsToShow(room: number): [number, number] {
    const { rows, places } = this;
    const { cycle, selectedLife } = this.session;
    if (selectedLife !== null) {
      const row = places.get(selectedLife) as number;
      const latest = selectedLife.supplies.findLast((supply) => supply.cycle <= cycle);
      const sender = (latest && places.get(latest.sender)) ?? row;
      return Math.abs(row - sender) < room ? [Math.min(row, sender), Math.max(row, sender)] : [row, row];
    }
    const youngest = rows.findLastIndex((life) => life.dispatchedAt <= cycle);
    const atWork = rows.findIndex((life) => life.leftAt > cycle && (life.spans.at(-1)?.cycle ?? 0) >= cycle);
    const some = Math.floor(room * 0.4);
    // When nothing is at work, the last that were are shown.
    return atWork >= 0 && atWork <= youngest ? [atWork, atWork + some] : [Math.max(0, youngest - some), youngest];
  }

  private x(cycle: number): number {
    return NAMES + cycle * CYCLE - this.scroller.scrollLeft;
  }

  private y(row: number): number {
    return AXIS + row * ROW - this.scroller.scrollTop;
  }

  private click({ clientX, clientY }: MouseEvent): void {
    const { session, scroller } = this;
    const { left, top } = scroller.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    const cycle = x < NAMES ? session.cycle : Math.floor((x - this.x(0)) / CYCLE);
    session.go(cycle, y < AXIS ? session.selection : (this.rows[Math.floor((y - this.y(0)) / ROW)] ?? null));
  }

  private draw(): void {
    const { session, scroller } = this;
    const { clientWidth: width, clientHeight: height } = scroller;
    const firstRow = Math.floor(scroller.scrollTop / ROW);
    const lives = this.rows.slice(firstRow, firstRow + Math.ceil(height / ROW));
    const from = Math.floor(scroller.scrollLeft / CYCLE);
    const cycles = Array.from({ length: Math.ceil(width / CYCLE) }, (_, at) => from + at).filter(
      (at) => at <= session.last,
    );
    const inView = (x: number): boolean => x >= NAMES && x + 1.5 * CYCLE <= width;
    const ticks = cycles.filter((cycle) => session.story.cycleNumber(cycle) % 5 === 0 && inView(this.x(cycle)));
    const tick = (cycle: number, name: string): Child =>
      svg('text', { class: name, x: this.x(cycle) + CYCLE / 2, y: AXIS / 2 }, session.story.cycleNumber(cycle));
    this.drawing.setAttribute('width', `${width}`);
    this.drawing.setAttribute('height', `${height}`);
    fill(
      this.drawing,
      svg('path', { class: 'rules', d: ticks.map((cycle) => `M${this.x(cycle)} 0v${height}`).join('') }),
      svg('rect', { class: 'cursor', x: this.x(session.cycle), width: CYCLE, height }),
      lives.map((life, at) => this.drawLife(life, this.y(firstRow + at))),
      this.drawCauses(),
      svg('rect', { class: 'backing', width: NAMES, height }),
      lives.map((life, at) => this.drawName(life, this.y(firstRow + at), width)),
      svg('rect', { class: 'backing', width, height: AXIS }),
      ticks.filter((cycle) => Math.abs(cycle - session.cycle) > 1).map((cycle) => tick(cycle, 'tick')),
      tick(session.cycle, 'tick present'),
      svg('rect', { class: 'backing', width: NAMES, height: AXIS }),
    );
  }

  private drawName(life: Life, y: number, width: number): Child {
    const name = (life.fate ?? 'committed') === 'committed' && life.path === 0 ? 'name' : 'name lost';
    return [
      life === this.session.selection && svg('rect', { class: 'chosen', x: 1, y, width: width - 2, height: ROW }),
      svg('text', { class: 'number', x: 42, y: y + ROW / 2 }, life.label),
      svg('text', { class: name, x: 50, y: y + ROW / 2 }, shorten(life.instruction.text, 22)),
    ];
  }

  private drawLife(life: Life, y: number): Child {
    const end = Math.min(life.leftAt, this.session.last + 1);
    const spans = life.spans.filter((span) => span.cycle < end);
    const mark = life.fate && { class: `fate ${life.fate}`, d: FATE_MARKS[life.fate] };
    return [
      spans.map((span, at) => this.drawSpan(span, spans[at + 1]?.cycle ?? end, y)),
      mark && svg('path', { ...mark, transform: `translate(${this.x(end) + 2} ${y + ROW / 2})` }),
    ];
  }

  /** Executions are tall and carry their glyphs, so that they stand out from the waiting. */
  private drawSpan({ cycle, state }: Span, end: number, y: number): Child {
    const executes = isExecuting(state);
    const inset = executes ? 1 : 3.5;
    const x = this.x(cycle);
    return svg(
      'g',
      { 'data-state': state },
      svg('rect', { class: 'cell', x, y: y + inset, width: (end - cycle) * CYCLE - 1, height: ROW - 2 * inset, rx: 2 }),
      glyph(state, Math.min(Math.max(x, NAMES), this.x(end - 1)) + CYCLE / 2, y + ROW / 2, executes ? 9 : 6),
    );
  }

  /** A line from each sender to the selected instruction, in the cycle when it took a new value. */
  private drawCauses(): Child {
    const life = this.session.selectedLife;
    const to = life === null ? undefined : this.places.get(life);
    if (life === null || to === undefined) return null;
    return life.supplies.map(({ cycle, sender, operand }) => {
      const [x, start, end] = [
        this.x(cycle + 1) - 4,
        this.y(this.places.get(sender) as number) + ROW / 2,
        this.y(to) + ROW / 2,
      ];
      // A disjoint path's rows come after those of later columns, so an arrow may point up.
      const down = Math.sign(end - start);
      return svg(
        'g',
        { class: `transfer ${operand}` },
        svg('path', { class: 'wire', d: `M${x} ${start}V${end - 4 * down}` }),
        svg('circle', { class: 'mark', cx: x, cy: start, r: 2.5 }),
        svg('path', { class: 'mark', d: `M${x} ${end + down}l-3.5 ${-7 * down}h7z` }),
      );
    });
  }
}
