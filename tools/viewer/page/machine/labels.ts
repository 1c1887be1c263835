import { Kind } from '../../../../core/isa/instruction.js';
import { isExecuting, type Life } from '../../model/life.js';
import { type Child, svg } from '../dom.js';
import type { Session } from '../session.js';
import { showsValues } from './cell.js';
import { type Box, middle, type Plan } from './plan.js';

const FUNCTION_UNITS: readonly (readonly [string, (kind: Kind) => boolean])[] = [
  ['integer, branch', (kind) => kind === Kind.Alu || kind >= Kind.Branch],
  ['multiply, divide', (kind) => kind === Kind.Multiply || kind === Kind.Divide],
  ['floating point', (kind) => kind >= Kind.FloatAdd && kind <= Kind.FloatRoot],
  ['load, store', (kind) => kind === Kind.Load || kind === Kind.Store],
];

export function labelledBox(box: Box, ...lines: string[]): Child {
  const x = box.x + box.width / 2;
  const y = (line: number): number => middle(box) + (line - (lines.length - 1) / 2) * 17;
  return [svg('rect', { ...box, rx: 4 }), lines.map((text, line) => svg('text', { x, y: y(line) }, text))];
}

/** All that names the parts of the machine and changes as it runs. */
export function drawLabels(plan: Plan, session: Session): Child {
  const { cells, headings, functionUnits } = plan;
  if (functionUnits !== null)
    return [drawHeadMark(cells[session.frame.order.head]), drawFunctionUnits(functionUnits, session)];
  const { shape } = session.story;
  return [
    headings.map((box, column) =>
      shape.isDee(column) ? drawDeeHeading(box, column, plan, session) : drawHeading(box, column, session),
    ),
    drawProcessingElements(plan, session),
  ];
}

function atWork({ frame }: Session): Life[] {
  return frame.stations.flatMap((span) => (span !== null && isExecuting(span.state) ? [span.life] : []));
}

/** DEE stations use the elements of the column that they shadow. */
function drawProcessingElements({ processingElements }: Plan, session: Session): Child {
  const { stationsPerGroup } = session.story.shape.layout;
  const busy = new Set(atWork(session).map(({ seat }) => Math.floor(seat / stationsPerGroup)));
  return processingElements.map((box, group) =>
    svg(
      'g',
      { class: busy.has(group) ? 'function-unit busy' : 'function-unit' },
      svg('title', {}, 'The processing element of this sharing group starts one execution a cycle'),
      labelledBox(box, 'PE'),
    ),
  );
}

/** Columns that are linked in any order say where in that they stand, which matters more than their numbers. */
function drawHeading(box: Box, column: number, { story: { shape, relinks }, frame }: Session): Child {
  const tag = shape.tagOf(column * shape.height, frame.order);
  const place = tag === 0 ? 'head' : `+${tag / shape.height}`;
  const name = box.width > 88 ? `column ${column}` : `C${column}`;
  let text = relinks ? `+${tag / shape.height}` : name;
  // The narrowest columns have room for the number alone.
  if (box.width < 22) text = text.slice(1);
  if ((tag === 0 || relinks) && box.width > 68) text = `${box.width > 120 ? name : `C${column}`} · ${place}`;
  if (relinks && tag !== 0 && frame.stations[column * shape.height] === null) text = '';
  const tags = `tags ${tag}–${tag + shape.height - 1}`;
  return svg(
    'g',
    { class: tag === 0 ? 'heading head' : 'heading' },
    svg('title', {}, `column ${column}, time ${tags}`),
    labelledBox(box, box.width > 200 && text !== '' ? `${text} · ${tags}` : text),
  );
}

/** The path's own column says whose branch it serves, and the branch's station says which path it has. */
function drawDeeHeading(box: Box, column: number, plan: Plan, { story: { shape }, frame }: Session): Child {
  const fork = frame.forks[column] ?? null;
  const number = column - shape.layout.columns + 1;
  const purpose = fork === null ? 'free' : `other way from ${fork.label}`;
  const text = box.width > 190 ? `DEE ${number} · ${purpose}` : box.width > 44 ? `DEE ${number}` : `D${number}`;
  const heading = svg(
    'g',
    { class: fork === null ? 'heading dee' : 'heading dee live' },
    svg('title', {}, `DEE ${number}: ${purpose}`),
    labelledBox(box, text),
  );
  if (fork === null) return heading;
  const copy = plan.cells[column * shape.height + (fork.seat % shape.height)];
  const home = shape.columnOf(fork.seat);
  const brief = copy.width > 90 ? `from column ${home}` : copy.width > 30 ? `C${home}` : `${home}`;
  const origin = copy.width > 150 ? `forks from ${fork.label} in column ${home}` : brief;
  return [
    heading,
    svg('g', { class: copy.width > 150 ? 'heading live' : 'fork' }, labelledBox(copy, origin)),
    drawForkMark(plan.cells[fork.seat], number),
  ];
}

function drawForkMark({ x, y, width, height }: Box, number: number): Child {
  if (width < 50) return svg('rect', { class: 'forked', x, y, width, height, rx: 2 });
  const size = Math.min(height, 14);
  const box = {
    x: showsValues({ width, height }) ? x + 2 : x + width - 20,
    y: y + height - size,
    width: 20,
    height: size,
  };
  return svg('g', { class: 'fork' }, labelledBox(box, `D${number}`));
}

/** The flag goes where it hides least: between two lines of a tall station, or at the end of a flat one. */
function drawHeadMark({ x, y, width, height }: Box): Child {
  const left = showsValues({ width, height }) ? 0.62 * width - 15 : width - 30;
  const flag = { x: x + left, y: y - 5.5, width: 30, height: 10 };
  return svg(
    'g',
    { class: 'head-mark' },
    svg('path', { d: `M${x} ${y - 0.5}h${width}` }),
    width > 60 && labelledBox(flag, 'head'),
  );
}

function drawFunctionUnits(area: Box, session: Session): Child {
  const lives = atWork(session);
  const width = (area.width - 16) / FUNCTION_UNITS.length;
  const units = FUNCTION_UNITS.map(([name, serves], at) => {
    const labels = lives.filter((life) => serves(life.instruction.kind)).map((life) => life.label);
    const box = { x: area.x + 11 + at * width, y: area.y + 19, width: width - 6, height: area.height - 24 };
    const all = labels.join(' ') || 'idle';
    const work = all.length <= width / 7.5 ? all : `${labels.length} instructions`;
    return svg(
      'g',
      { class: labels.length === 0 ? 'function-unit' : 'function-unit busy' },
      labelledBox(box, name, work),
    );
  });
  const title = svg(
    'text',
    { class: 'caption', x: area.x + 12, y: area.y + 10 },
    'function units, shared by all stations',
  );
  return [svg('rect', { class: 'group', ...area, rx: 6 }), title, units];
}
