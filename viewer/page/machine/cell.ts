import { NO_REGISTER } from '../../../core/isa/instruction.js';
import { hex } from '../../../core/program/symbols.js';
import { SOURCES, type Span } from '../../model/life.js';
import { formatValue } from '../../model/narrator.js';
import { holdingsAt } from '../../model/operands.js';
import { type Child, shorten, svg } from '../dom.js';
import type { Session } from '../session.js';
import { glyph, STATES } from '../states.js';
import type { Box } from './plan.js';

/** Of a monospaced font, in ems. */
export const CHARACTER_WIDTH = 0.602;

export function showsTag({ width }: Box): boolean {
  return width >= 160;
}

export function showsValues({ width, height }: Box): boolean {
  return width >= 120 && height >= 30;
}

/** As much of a station as its box has room for: a glyph, then the instruction, its time tag, and its values. */
export function drawCell(span: Span, box: Box, session: Session): Child {
  const { life, state, executions } = span;
  const { width, height } = box;
  const title = svg('title', {}, `${life.label}  ${life.instruction.text}\n${STATES[state].name}`);
  if (width < 50) {
    const again = executions > 1 && state !== 'reexecuting';
    const corner = again && svg('path', { class: 'corner', d: `M${width - 5} 0h5v5z` });
    return [title, glyph(state, width / 2, height / 2, Math.min(width, height, 12) - 3), corner];
  }

  const fontSize = Math.min(height - 2, width < 120 ? 10 : height < 30 ? 11 : 12.5);
  const character = fontSize * CHARACTER_WIDTH;
  const y = showsValues(box) ? height / 2 - 7.5 : height / 2;
  const text = (name: string, x: number, words: string, baseline = y): SVGElement =>
    svg('text', { class: name, x, y: baseline, 'font-size': name === 'values' ? 10.5 : fontSize }, words);
  const { shape } = session.story;
  const tag = showsTag(box) ? `${shape.tagOf(life.seat, session.frame.head)}` : '';
  const tagWidth = tag === '' ? 0 : `${shape.stations - 1}`.length * character + 6;
  const left = tagWidth + fontSize + 5;
  const count = executions > 1 ? `×${executions}` : '';
  const note = showsValues(box) ? `${count} ${life.label}`.trim() : count;
  const room = Math.floor((width - left - 2) / character) - note.length;
  const { text: assembly } = life.instruction;
  return [
    title,
    tag !== '' && text('tag', tagWidth - 1, tag),
    glyph(state, tagWidth + fontSize / 2 + 2.5, y, fontSize - 2.5),
    text('assembly', left, shorten(assembly.length <= room ? assembly : assembly.replaceAll(', ', ','), room)),
    note !== '' && text(count === '' ? 'count plain' : 'count', width - 3, note),
    showsValues(box) && text('values', left, shorten(values(span, session), Math.floor((width - left) / 6.4)), y + 16),
  ];
}

/** As in `t0=1 t1=? → 3`. */
function values({ life, state }: Span, { cycle, story }: Session): string {
  const { blocks, result } = holdingsAt(life, cycle);
  const sources = SOURCES.filter((source) => life.instruction[source] !== NO_REGISTER).map((source) => {
    const value = blocks[source]?.transfer.event.value ?? null;
    const name = story.recording.registerNames[life.instruction[source]];
    return story.shape.layout.style === 'superscalar' ? name : `${name}=${value === null ? '?' : formatValue(value)}`;
  });
  const { value = null, address = null } = (state === 'done' && result) || {};
  const made = value === null ? (address === null ? '' : `→ [${hex(address)}]`) : `→ ${formatValue(value)}`;
  return [...new Set(sources), made].join(' ').trim();
}
