import { Kind, NO_REGISTER } from '../../../../core/isa/instruction.js';
import { hex } from '../../../../core/program/symbols.js';
import { isExecuting, SOURCES, type Span } from '../../model/life.js';
import { holdingsAt } from '../../model/operands.js';
import { type Child, shorten, svg } from '../dom.js';
import type { Session } from '../session.js';
import { glyph, STATES } from '../states.js';
import type { Box } from './plan.js';

/** Of a monospaced font, in ems. */
const CHARACTER_WIDTH = 0.602;

const SMALL_FONT = 10.5;

export function showsTag({ width, height }: Box): boolean {
  return width >= 160 || showsValues({ width, height });
}

export function showsValues({ width, height }: Pick<Box, 'width' | 'height'>): boolean {
  return width >= 120 && height >= 30;
}

/** As much of a station as its box has room for: a glyph, then the instruction, its time tag, and its values. */
export function drawCell(span: Span, box: Box, session: Session): Child {
  const { life, state, executions } = span;
  const { width, height } = box;
  const title = svg('title', {}, `${life.label}  ${life.instruction.text}\n${STATES[state].name}`);
  if (width < 50) {
    const again = executions > 1 && state !== 'reexecuting';
    const corner = again && svg('path', { class: 'corner', d: `M${width - 3.5} 0h3.5v3.5z` });
    return [title, glyph(state, width / 2, height / 2, Math.min(width, height, 11) - 2), corner];
  }

  const fontSize = Math.min(height - 2, width < 120 ? 10 : height < 30 ? 11 : 12.5);
  const character = fontSize * CHARACTER_WIDTH;
  const y = showsValues(box) ? height / 2 - 7 : height / 2;
  const text = (name: string, x: number, words: string, baseline = y): SVGElement =>
    svg('text', { class: name, x, y: baseline, 'font-size': baseline === y ? fontSize : SMALL_FONT }, words);
  const { shape } = session.story;
  const tag = shape.snoops && showsTag(box) ? `${shape.tagOf(life.seat, session.frame.order)}` : '';
  const tagWidth = tag === '' ? 0 : `${shape.stations - 1}`.length * character + 6;
  const left = tagWidth + fontSize + 5;
  const count = executions > 1 ? `×${executions}` : '';
  const label = showsValues(box) || width >= 220 ? life.label : '';
  const beside = showsValues(box) || label === '' ? 0 : label.length + 1;
  const valueRoom = Math.floor((width - left - 6) / (SMALL_FONT * CHARACTER_WIDTH)) - label.length - 1;
  const room = Math.floor((width - left - 2) / character) - beside;
  // Rather than cut the instruction short, the count goes under the glyph, where only a branch may have a mark.
  const countBelow =
    showsValues(box) && life.instruction.kind !== Kind.Branch && life.instruction.text.length + count.length > room;

  return [
    title,
    tag !== '' && text('tag', tagWidth - 1, tag),
    glyph(state, tagWidth + fontSize / 2 + 2.5, y, fontSize - 2.5),
    text('assembly', left, shorten(life.instruction.text, countBelow ? room : room - count.length)),
    count !== '' &&
      (countBelow ? text('count', left - 3, count, y + 14.5) : text('count', width - 3 - beside * character, count)),
    showsValues(box) && text('values', left, values(span, session, valueRoom), y + 14.5),
    label !== '' && text('count plain', width - 3, label, showsValues(box) ? y + 14.5 : y),
  ];
}

/** As in `t0=1 t1=? → 3`, or with physical registers `t1:p4 → p7`. Short of room, the result goes before the operands. */
function values({ life, state }: Span, { cycle, story, narrator }: Session, room: number): string {
  const { blocks, used, renamed, result } = holdingsAt(life, cycle);
  // A station may snarf a new value in the very cycle in which it executes on the old one.
  const shown = isExecuting(state) ? used : blocks;
  const sources = SOURCES.filter((source) => life.instruction[source] !== NO_REGISTER).map((source) => {
    const register = life.instruction[source];
    const value = (shown[source] ?? blocks[source])?.value ?? null;
    const name = story.recording.registerNames[register];
    if (value !== null) return `${name}=${narrator.values.register(register, value)}`;
    return renamed[source] ? `${name}:p${renamed[source].event.physical}` : `${name}=?`;
  });
  const { value = null, address = null } = (state === 'done' && result) || {};
  let made = renamed.destination ? `→ p${renamed.destination.event.physical}` : '';
  if (value !== null) made = `→ ${narrator.values.register(life.instruction.previous, value)}`;
  else if (address !== null) made = `→ [${hex(address)}]`;
  const left = made === '' ? room : room - made.length - 1;
  return `${left < 4 ? '' : shorten([...new Set(sources)].join(' '), left)} ${shorten(made, room)}`.trim();
}
