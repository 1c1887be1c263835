/*
 * Stations, operand blocks and filter units are records of int32 words in one block of memory, and a record is named
 * by its offset. A field is a view of that memory, shifted by the field's place: `stations.low[station]`.
 *
 * The views belong to the module and not to a machine, because V8 compiles an access to a constant typed array into
 * one instruction, with no check of shape and no write barrier. So one machine at a time is resident, and the words of
 * any other wait in a copy.
 */

/** The offset of a record. No record is at `NONE`. */
export type Handle = number;
export const NONE = 0;

export type Fields<Initial> = { readonly [Name in keyof Initial]: Int32Array };

interface Field {
  readonly name: string;
  readonly offset: number;
  readonly initial: number;
}

interface Layout {
  readonly fields: readonly Field[];
  readonly preset: readonly Field[];
  readonly end: number;
}

const LINE_WORDS = 16;
/** No field lies further than this from its handle. */
const REACH = 256;
/** The host backs only what is touched. Code that has run before an enlargement stays slower after it. */
const FIRST_CAPACITY = 7 << 20;
const GROWTH = 4;

const layouts = new Map<object, Layout>();
let capacity = 0;
let memory = new Int32Array(0);
/** Every word from here on is still zero. */
let untouched = 0;
let resident: Arena | null = null;

/** The views are inherited, which lets them come late and still be constants to V8. */
function attachViews(record: object, { fields }: Layout): void {
  const views = fields.map(({ name, offset }) => [name, memory.subarray(offset, offset + capacity)]);
  Object.setPrototypeOf(record, Object.fromEntries(views));
}

function declare<Declared>(inherited: readonly Field[], start: number, initial: Record<string, number>): Declared {
  const own = Object.entries(initial).map(([name, value], at) => ({ name, offset: start + at, initial: value }));
  const fields = [...inherited, ...own];
  const layout = { fields, preset: fields.filter((field) => field.initial !== 0), end: start + own.length };
  const record = {};
  layouts.set(record, layout);
  if (capacity !== 0) attachViews(record, layout);
  return record as Declared;
}

function layoutOf(record: object): Layout {
  return layouts.get(record) as Layout;
}

/** Declares fields by their initial values, from word `start` of a record on. A flag is 0 or 1. */
export function declareRecord<Initial extends Record<string, number>>(initial: Initial, start = 0): Fields<Initial> {
  return declare([], start, initial);
}

/** A record with more fields after those of `base`. */
export function extendRecord<Base extends object, Initial extends Record<string, number>>(
  base: Base,
  initial: Initial,
): Base & Fields<Initial> {
  const { fields, end } = layoutOf(base);
  return declare(fields, end, initial);
}

/** The first word after the record's fields. */
export function endOf(record: object): number {
  return layoutOf(record).end;
}

/** Gives a newly allocated record its initial values. */
export function initialise(record: object, handle: Handle): void {
  for (const { offset, initial } of layoutOf(record).preset) memory[handle + offset] = initial;
}

/** The words of a new record, with some fields set otherwise. */
export function initialValues<Declared extends object>(
  record: Declared,
  values: { readonly [Name in keyof Declared]?: number } = {},
): number[] {
  return layoutOf(record).fields.map(({ name, initial }) => values[name as keyof Declared] ?? initial);
}

/** The whole memory, for copying many words at once. */
export const words = declareRecord({ all: 0 });

function reserve(needed: number): void {
  if (needed <= capacity) return;
  capacity ||= FIRST_CAPACITY;
  while (capacity < needed) capacity *= GROWTH;
  const contents = memory.subarray(0, untouched);
  memory = new Int32Array(capacity + REACH);
  memory.set(contents);
  for (const [record, layout] of layouts) attachViews(record, layout);
}

/**
 * Takes zeroed words for the resident machine. They are never given back. The views may be replaced, so a field that
 * was read before the call must not be written after it, as in `records.field[handle] = allocate(1)`.
 */
export function allocate(count: number): Handle {
  const arena = resident as Arena;
  const handle = arena.used;
  arena.used += Math.ceil(count / LINE_WORDS) * LINE_WORDS;
  reserve(arena.used);
  memory.fill(0, handle, Math.min(arena.used, untouched));
  untouched = Math.max(untouched, arena.used);
  return handle;
}

/** The records of one machine. It is resident from its construction until another enters. */
export class Arena {
  used = LINE_WORDS;
  private parked: Int32Array | null = null;

  constructor() {
    this.enter();
  }

  /** Must come before any use of the machine's records. */
  enter(): void {
    if (resident !== this) this.moveIn();
  }

  private moveIn(): void {
    if (resident !== null) resident.parked = memory.slice(0, resident.used);
    if (this.parked !== null) memory.set(this.parked);
    this.parked = null;
    resident = this;
  }
}

/** Runs a user's code in the middle of a cycle. It may run machines of its own. */
export function keepingResident<Result>(action: () => Result): Result {
  const arena = resident;
  const result = action();
  arena?.enter();
  return result;
}
