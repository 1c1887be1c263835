/*
 * The arena is one block of int32 words that holds the records of a machine: stations, operand blocks, filter units.
 * A record is named by its offset, and a field is a view of the memory that is shifted by the field's place in the
 * record, so that `stations.low[station]` is that station's word. `layout.ts` declares records.
 *
 * The views belong to the module and not to a machine, because V8 compiles an access to a constant typed array into
 * one instruction, with no check of shape and no write barrier. So one machine at a time is resident, and the words of
 * any other wait in a copy.
 */

/** A line of the host's cache. Every allocation begins one. */
export const LINE_WORDS = 16;
/**
 * 1.5 MiB, which holds a Levo of 512 stations. Ask for no more than is needed: a small block usually lies at an address
 * that fits into a host instruction, which is worth 6%. An enlargement costs a recompilation.
 */
const FIRST_CAPACITY = 3 << 17;
const GROWTH = 4;

type Offsets = Readonly<Record<string, number>>;

const offsetsOf = new Map<object, Offsets>();
/** No field lies further than this from its handle. */
let reach = 0;
let capacity = 0;
let memory = new Int32Array(0);
/** Every word from here on is still zero. */
let untouched = 0;
let resident: Arena | null = null;

/**
 * The views are inherited, which lets them come late and still be constants to V8. All have one length, so one check of
 * a handle's bounds serves all its fields.
 */
function attach(views: object, offsets: Offsets): void {
  const fields = Object.entries(offsets).map(([name, offset]) => [name, memory.subarray(offset, offset + capacity)]);
  Object.setPrototypeOf(views, Object.fromEntries(fields));
}

function replaceMemory(): void {
  const contents = memory.subarray(0, untouched);
  memory = new Int32Array(capacity + reach);
  memory.set(contents);
  for (const [views, offsets] of offsetsOf) attach(views, offsets);
}

/** An object with a view of the arena for each of these offsets. */
export function createViews<Views extends object>(offsets: Offsets): Views {
  const views = {};
  offsetsOf.set(views, offsets);
  reach = Math.max(reach, ...Object.values(offsets));
  if (capacity === 0) return views as Views;
  if (memory.length < capacity + reach) replaceMemory();
  else attach(views, offsets);
  return views as Views;
}

/** One object with the fields of two. */
export function joinFields<First extends object, Second extends object>(first: First, second: Second): First & Second {
  return createViews({ ...offsetsOf.get(first), ...offsetsOf.get(second) });
}

/** The whole memory, untyped. Only this folder, and the exhaustive search that saves machines, need it. */
export const words = createViews<{ readonly all: Int32Array }>({ all: 0 });

/**
 * Takes zeroed words for the resident machine. They are never given back. The views may be replaced, so a field that
 * was read before the call must not be written after it, as in `records.field[handle] = allocate(1)`.
 */
export function allocate(count: number): number {
  const arena = resident as Arena;
  const first = arena.used;
  arena.used += Math.ceil(count / LINE_WORDS) * LINE_WORDS;
  if (arena.used > capacity) {
    capacity ||= FIRST_CAPACITY;
    while (capacity < arena.used) capacity *= GROWTH;
    replaceMemory();
  }
  memory.fill(0, first, Math.min(arena.used, untouched));
  untouched = Math.max(untouched, arena.used);
  return first;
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
