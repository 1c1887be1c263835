import type { Value } from '../../core/config/parameter.js';
import { quote } from '../../core/config/text.js';
import { formatValue, parseValue } from '../../core/config/values.js';
import { InputError } from '../../core/errors.js';
import type { MachineKind } from '../../core/machine.js';
import { nameOf, parseMachineName } from '../../simulation/machine-name.js';
import { allParameters, DEFAULT_MACHINE } from '../../simulation/machines.js';
import { type Config, parameterKey, type ResolvedMachine, resolveMachine } from '../../simulation/resolve.js';
import { hardwareCost } from '../cost/cost.js';
import { checkSize, expandBraces, product } from './braces.js';
import type { Scope } from './constraint.js';
import { machineFilter } from './filter.js';
import type { Design } from './result.js';
import type { MachineEntry, Settings, Study } from './schema.js';

/** What `like` takes from another machine. A confidence estimator belongs to the technique that uses it. */
const SURROUNDINGS = /^(memory\.|latency\.|predictor\.(?!confidence))/;

/** The values that each key takes. */
type Axes = ReadonlyMap<string, readonly Value[]>;

export interface Designs {
  readonly designs: readonly Design[];
  /** The keys that the study sets, and those of its machines' geometries. */
  readonly keys: readonly string[];
  readonly geometry: readonly string[];
  /** Of keys that a machine accepts but does not model. */
  readonly warnings: readonly string[];
}

function axesOf(settings: Settings = {}): Axes {
  const parameters = allParameters();
  return new Map(
    Object.entries(settings).map(([written, listed]) => {
      const key = parameterKey(written);
      const values = [listed]
        .flat()
        .flatMap((value): Value[] => (typeof value === 'string' ? expandBraces(value) : [value]));
      return [key, [...new Set(values.map((value) => parseValue(key, parameters[key], value)))]];
    }),
  );
}

/** A Levo's numbers multiply to its window; any other machine's first number is its window. */
function stationsOf({ geometry }: MachineKind, scope: Scope): number | undefined {
  const factors = geometry[0] === 'levo.groups' ? geometry : geometry.slice(0, 1);
  const stations = factors.reduce((size, key) => size * Number(scope[key]), 1);
  return Number.isNaN(stations) ? undefined : stations;
}

function settingsText(kind: MachineKind, set: Config, keys: readonly string[]): string[] {
  const family = kind.geometry[0]?.replace(/\..*/, '.');
  return keys.map((key) => {
    const short = key.startsWith(family) ? key.slice(family.length) : key;
    return `${short}=${formatValue(kind.parameters[key], set[key])}`;
  });
}

/** Gathers a study's machines: each entry's names, times the values of every key that such a machine has. */
class Expansion {
  readonly designs = new Map<string, Design>();
  readonly geometry = new Set<string>();
  readonly warnings = new Set<string>();
  /** Each key that is set, and whether any machine has it. */
  readonly keys = new Map<string, boolean>();
  private tried = 0;

  constructor(
    private readonly common: Axes,
    private readonly passes: (scope: Scope) => boolean,
  ) {}

  addEntry(entry: MachineEntry): void {
    const own = axesOf(entry.set);
    const axes = new Map([...this.common, ...own]);
    const model = entry.like === undefined ? null : resolveMachine(entry.like);
    const names = expandBraces(entry.machine);
    const unlabelled = entry.label === undefined;
    for (const name of names) {
      const { kind, geometry } = parseMachineName(name);
      for (const key of axes.keys()) this.keys.set(key, this.keys.get(key) || key in kind.parameters);
      const keys = [...axes.keys()].filter((key) => key in kind.parameters);
      const lists = keys.map((key) => axes.get(key) ?? []);
      const telling = keys.filter((key, at) => lists[at].length > 1 || (unlabelled && own.has(key)));
      const taken = Object.entries(model?.config ?? {}).filter(
        ([key]) => SURROUNDINGS.test(key) && key in kind.parameters,
      );
      for (const values of product(lists, 'the study')) {
        checkSize(++this.tried, 'the study');
        const set = Object.fromEntries([...taken, ...keys.map((key, at) => [key, values[at]])]);
        // What is excluded by its stated values alone need not be possible.
        const stated = { ...geometry, ...set };
        if (!this.passes({ ...stated, stations: stationsOf(kind, stated) })) continue;
        const resolved = resolvePoint(name, set, () => settingsText(kind, set, keys));
        const shown = unlabelled || names.length > 1;
        const inName = shown && resolved.name === nameOf(kind, (key) => resolved.config[key]) ? kind.geometry : [];
        const differences = settingsText(
          kind,
          set,
          telling.filter((key) => !inName.includes(key)),
        );
        const likeness = unlabelled && model !== null && model.name !== resolved.name && `like ${model.name}`;
        this.add(
          [entry.label, shown && resolved.name, likeness, ...differences].filter(Boolean).join(' '),
          resolved,
          set,
        );
      }
    }
  }

  private add(label: string, { name: machine, kind, config, ignored }: ResolvedMachine, set: Config): void {
    const stations = stationsOf(kind, config) ?? 1;
    const cost = hardwareCost(config);
    if (!this.passes({ ...config, stations, gates: cost?.gates, transistors: cost?.transistors })) return;
    const earlier = this.designs.get(label);
    if (
      earlier !== undefined &&
      (earlier.kind !== kind.name || Object.keys(config).some((key) => earlier.config[key] !== config[key]))
    ) {
      throw new InputError(`two different machines are labelled ${quote(label)}; give each its own label`);
    }
    for (const key of kind.geometry) this.geometry.add(key);
    for (const key of ignored) this.warnings.add(`${kind.name} does not model ${key}; ignored`);
    const traceDriven = kind.traceDriven === true;
    this.designs.set(label, { label, machine, kind: kind.name, traceDriven, set, config, stations, cost });
  }
}

function resolvePoint(name: string, set: Config, describe: () => string[]): ResolvedMachine {
  try {
    return resolveMachine(name, set);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`the point ${[name, ...describe()].join(' ')} is impossible: ${error.message}`);
  }
}

export function planDesigns({ machines = [DEFAULT_MACHINE], set, where }: Study): Designs {
  const expansion = new Expansion(axesOf(set), machineFilter(where));
  for (const entry of machines) expansion.addEntry(typeof entry === 'string' ? { machine: entry } : entry);
  const { designs, keys, geometry, warnings } = expansion;
  for (const [key, used] of keys) {
    if (!used) throw new InputError(`no machine of the study has ${key}; leave it out, or add one that does`);
  }
  if (designs.size === 0)
    throw new InputError(`no machine passes ${[where].flat().join(' and ')}; loosen that, or list others`);
  return { designs: [...designs.values()], keys: [...keys.keys()], geometry: [...geometry], warnings: [...warnings] };
}
