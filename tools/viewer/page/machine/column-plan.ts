import type { Shape } from '../../model/shape.js';
import { type Box, clamp, type Journey, middle, type Plan, type Room } from './plan.js';

const MARGIN = 6;
const HEADING = 24;
/** Room above and below the columns for the wires that close the ring. */
const LOOP = 7;
const BAND_GAP = 14;
const SMALLEST = 9;
const READABLE = { width: 170, height: 17 };
const LARGEST = { width: 260, height: 50 };

/** The sizes from which everything else follows. */
interface Scale {
  /** Stations side by side in a sharing group. */
  readonly across: number;
  readonly cellHeight: number;
  readonly cellWidth: number;
  readonly deeWidth: number;
  readonly gutter: number;
  readonly deeGutter: number;
  readonly elementWidth: number;
  readonly gap: number;
  readonly groupGap: number;
  readonly unitHeight: number;
}

function scaleFor({ layout, segmentsPerColumn }: Shape, room: Room, across: number): Scale & { fit: number } {
  const { columns, deeColumns, groupsPerColumn, stationsPerGroup } = layout;
  const rows = groupsPerColumn * Math.ceil(stationsPerGroup / across);
  const roomy = room.readable || (across === 1 && room.width / (columns + deeColumns) > 190);
  const elementWidth = roomy ? 24 : 0;
  // Among dozens of columns, the buses would otherwise be wider than the stations.
  const unfolded = room.width / (columns + deeColumns) < 30 ? [8, 5, 4] : [17, 6, 6];
  const [gutter, deeGutter, gap] = roomy ? [32, 32, 12] : across === 1 ? unfolded : [13, 5, 5];
  const [groupGap, unitHeight] = rows <= 12 ? [10, 22] : across === 1 ? [6, 15] : [2, 11];
  const tall = room.height - HEADING - 2 * (MARGIN + LOOP) - groupsPerColumn * groupGap;
  const height = (tall - segmentsPerColumn * (unitHeight + groupGap)) / rows;
  const wide =
    room.width - 2 * MARGIN - BAND_GAP - columns * (gutter + elementWidth + gap) - deeColumns * (deeGutter + gap);
  const even = wide / across / (columns + deeColumns);
  // Short of room, the mainline keeps its text and the DEE columns give theirs up.
  const deeWidth = room.readable
    ? READABLE.width
    : clamp(roomy ? even : Math.min(0.8 * even, 15), SMALLEST, LARGEST.width);
  const width = (wide / across - deeColumns * deeWidth) / columns;
  const least = room.readable ? READABLE : { width: SMALLEST, height: SMALLEST };
  const most = across === 1 ? LARGEST : { width: 26, height: 18 };
  return {
    across,
    cellHeight: clamp(height, least.height, most.height),
    cellWidth: clamp(width, least.width, most.width),
    deeWidth,
    gutter,
    deeGutter,
    elementWidth,
    gap,
    groupGap,
    unitHeight,
    fit: Math.min(height, width),
  };
}

/** One station a row if that nearly fits, for then each can show its text; otherwise the fold that fits best. */
function chooseScale(shape: Shape, room: Room): Scale {
  const unfolded = scaleFor(shape, room, 1);
  if (room.readable || shape.height <= 40 || unfolded.fit >= SMALLEST) {
    return { ...unfolded, cellHeight: Math.max(unfolded.cellHeight, shape.height <= 40 ? 12 : SMALLEST) };
  }
  const folds = [2, 4, 8, 16].filter((across) => across <= shape.layout.stationsPerGroup);
  return folds.map((across) => scaleFor(shape, room, across)).reduce((a, b) => (b.fit > a.fit ? b : a), unfolded);
}

/** Levo: columns of sharing groups, cut into segments by filter units, and the DEE columns beside them. */
export class ColumnPlan implements Plan {
  readonly width: number;
  readonly height: number;
  readonly cells: Box[] = [];
  readonly folded: boolean;
  readonly groups: Box[] = [];
  readonly buses: Box[] = [];
  readonly units: Plan['units'][number][] = [];
  readonly headings: Box[] = [];
  readonly processingElements: Box[] = [];
  readonly links: string;
  readonly functionUnits = null;
  private readonly scale: Scale;

  constructor(
    private readonly shape: Shape,
    room: Room,
  ) {
    this.scale = chooseScale(shape, room);
    this.folded = this.scale.across > 1;
    let x = MARGIN + this.scale.gap / 2;
    for (let column = 0; column < shape.allColumns; column++) {
      if (column === shape.layout.columns) x += BAND_GAP;
      x += this.addColumn(column, x) + this.scale.gap;
    }
    const foot = this.buses[shape.segmentsPerColumn - 1];
    this.width = x - this.scale.gap + MARGIN;
    this.height = foot.y + foot.height + LOOP + MARGIN;
    this.links = this.ring(foot.y + foot.height);
  }

  /** Returns its width. */
  private addColumn(column: number, x: number): number {
    const { across, cellHeight, groupGap, unitHeight } = this.scale;
    const { groupsPerColumn, groupsPerSegment, stationsPerGroup } = this.shape.layout;
    const dee = this.shape.isDee(column);
    const gutter = dee ? this.scale.deeGutter : this.scale.gutter;
    const cellWidth = dee ? this.scale.deeWidth : this.scale.cellWidth;
    const elementWidth = dee ? 0 : this.scale.elementWidth;
    const width = gutter + across * cellWidth + elementWidth;
    const groupHeight = Math.ceil(stationsPerGroup / across) * cellHeight;
    const label = width > 150 ? 'filter unit' : width > 60 ? 'filter' : 'F';
    this.headings.push({ x, y: MARGIN, width, height: HEADING - 4 });
    let y = MARGIN + HEADING + LOOP;
    for (let group = 0; group < groupsPerColumn; group++) {
      if (group % groupsPerSegment === 0) {
        const groups = Math.min(groupsPerSegment, groupsPerColumn - group);
        this.units.push({ unit: this.units.length, box: { x, y, width, height: unitHeight }, label });
        y += unitHeight;
        this.buses.push({ x, y, width: gutter - 3, height: groups * (groupHeight + groupGap) + groupGap });
        y += groupGap;
      }
      this.groups.push({ x: x + gutter - 1, y: y - 1, width: width - gutter + 1, height: groupHeight + 1 });
      if (elementWidth !== 0) {
        this.processingElements.push({
          x: x + width - elementWidth + 1,
          y,
          width: elementWidth - 2,
          height: groupHeight - 1,
        });
      }
      for (let member = 0; member < stationsPerGroup; member++) {
        this.cells.push({
          x: x + gutter + (member % across) * cellWidth,
          y: y + Math.floor(member / across) * cellHeight,
          width: cellWidth - 1,
          height: cellHeight - 1,
        });
      }
      y += groupHeight + groupGap;
    }
    return width;
  }

  /** The foot of each mainline column leads to the top of the next, and the last to the first. */
  private ring(foot: number): string {
    const { columns } = this.shape.layout;
    const top = MARGIN + HEADING + LOOP;
    const busX = (column: number): number => this.headings[column].x + (this.scale.gutter - 3) / 2;
    return Array.from({ length: columns }, (_, column) => {
      const next = (column + 1) % columns;
      const between = this.headings[next].x - this.scale.gap / 2;
      return `M${busX(column)} ${foot}v${next === 0 ? LOOP + 3 : 4}H${between}V${top - 4}H${busX(next)}v4`;
    }).join('');
  }

  laneX(station: number, lane: number): number {
    const bus = this.buses[this.shape.columnOf(station) * this.shape.segmentsPerColumn];
    return bus.x + lane * bus.width;
  }

  route({ unit, lane, forward, from }: Journey): string {
    const bus = this.buses[unit];
    const [top, foot] = [bus.y, bus.y + bus.height];
    const [start, end] = forward ? [top, foot] : [foot, top];
    return `M${bus.x + lane * bus.width} ${from === null ? start : middle(this.cells[from])}V${end}`;
  }
}
