export interface CounterDeclaration {
  readonly unit: 'count' | 'cycles' | 'instructions';
  readonly help: string;
}

/** Counters that one part owns. Each is reported as `prefix.name`, and only ever grows. */
export interface CounterGroup<Name extends string = string> {
  readonly prefix: string;
  readonly counters: Readonly<Record<Name, CounterDeclaration>>;
}

/** The live counts of a group: plain fields, so that counting is one increment. */
export type Counts<Group extends CounterGroup> = Record<keyof Group['counters'], number>;

/** Declares a group. A bare string is the help of a counter whose unit is `count`. */
export function declareCounters<Name extends string>(
  prefix: string,
  counters: Record<Name, string | CounterDeclaration>,
): CounterGroup<Name> {
  const entries = Object.entries<string | CounterDeclaration>(counters).map(([name, declared]) => [
    name,
    typeof declared === 'string' ? { unit: 'count', help: declared } : declared,
  ]);
  return { prefix, counters: Object.fromEntries(entries) };
}

/** All counters of one simulation. A measured region is the difference of two snapshots. */
export class Counters {
  private readonly groups = new Map<CounterGroup, Record<string, number>>();
  private readonly tallies: { readonly keys: readonly [string, string][]; readonly totals: Float64Array }[] = [];

  /** The group's live counts. Every caller gets the same object. */
  of<Group extends CounterGroup>(group: Group): Counts<Group> {
    let counts = this.groups.get(group);
    if (counts === undefined) {
      counts = Object.fromEntries(Object.keys(group.counters).map((name) => [name, 0]));
      this.groups.set(group, counts);
    }
    return counts as Counts<Group>;
  }

  /** Live counts by the members of an enum, for a part that chooses among counters. `names` says where each is reported. */
  tally<Name extends string, Member extends number>(
    group: CounterGroup<Name>,
    names: Readonly<Partial<Record<Member, NoInfer<Name>>>>,
  ): Float64Array {
    this.of(group);
    const keys = Object.entries(names).map(([member, name]): [string, string] => [member, `${group.prefix}.${name}`]);
    const totals = new Float64Array(1 + Math.max(...Object.keys(names).map(Number)));
    this.tallies.push({ keys, totals });
    return totals;
  }

  /** Reports counts that are kept elsewhere, and may be older than this simulation. */
  include(group: CounterGroup, counts: Record<string, number>): void {
    this.groups.set(group, counts);
  }

  snapshot(): Record<string, number> {
    const all: Record<string, number> = {};
    for (const [group, counts] of this.groups) {
      for (const name in counts) all[`${group.prefix}.${name}`] = counts[name];
    }
    for (const { keys, totals } of this.tallies) for (const [member, key] of keys) all[key] += totals[+member];
    return all;
  }
}
