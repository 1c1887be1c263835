import { flag } from '../core/config/parameter.js';
import { findName, fold, quote } from '../core/config/text.js';
import { parseCount, parseError, parseValue } from '../core/config/values.js';
import { InputError } from '../core/errors.js';
import { parseMachineName } from './machine-name.js';
import { allParameters, DEFAULT_MACHINE } from './machines.js';
import type { LoadedPlugin, PluginMark } from './plugins/plugin.js';
import { REGION, REGION_KEYS, type Region } from './region.js';
import { type ResolvedMachine, resolveMachine, type Settings } from './resolve.js';
import { OWN_PREDICTOR, STATS_FORMAT } from './stats.js';

/** What a configuration file holds. */
export interface Configuration {
  readonly machine?: string;
  readonly region: Region;
  /** The error to estimate the region to, as a fraction. */
  readonly sample?: number;
  readonly settings: Settings;
  readonly listedPlugins?: readonly PluginMark[];
  /** Those, or others in their place, once `withPlugins` has loaded them. */
  readonly plugins?: readonly LoadedPlugin[];
}

const DEEPEST = 6;
const MOST_KEYS = 1000;
const keysOfType = (type: string): string[] => REGION_KEYS.filter((key) => REGION[key].type === type);
const COUNTS = keysOfType('count');
const FLAGS = keysOfType('flag');
const WORDS = ['machine', ...keysOfType('symbol')];

function isTable(value: unknown): value is Settings {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Nested tables become dotted keys. */
export function flatten(table: Settings, name = 'the configuration'): Record<string, unknown> {
  const entries = new Map<string, [string, unknown]>();
  const visit = (inner: Settings, path: readonly string[]): void => {
    for (const [last, value] of Object.entries(inner)) {
      const key = [...path, last].join('.');
      if (isTable(value) && path.length < DEEPEST) visit(value, [...path, last]);
      else if (entries.has(fold(key))) throw new InputError(`${name} sets ${quote(key)} twice; remove one`);
      else entries.set(fold(key), [key, value]);
      if (entries.size > MOST_KEYS)
        throw new InputError(`${name} has over ${MOST_KEYS} keys; check that it is the right file`);
    }
  };
  visit(table, []);
  return Object.fromEntries(entries.values());
}

/** The settings that someone has added to statistics, beside their `config`. */
function addedSettings(statistics: Settings): Settings {
  const family = (key: string): string => key.split('.')[0];
  const known = [...REGION_KEYS, 'sample', 'plugins', 'plugin', ...new Set(Object.keys(allParameters()).map(family))];
  return Object.fromEntries(Object.entries(statistics).filter(([key]) => findName(family(key), known)));
}

/** A path or a list of them; statistics list each with its digest. */
function pluginMarks(written: unknown, name: string): PluginMark[] {
  return [written ?? []].flat().map((entry) => {
    const mark = typeof entry === 'string' ? { file: entry } : entry;
    const isField = ([field, text]: [string, unknown]): boolean =>
      ['file', 'sha256'].includes(field) && typeof text === 'string';
    if (isTable(mark) && Object.entries(mark).every(isField)) return mark;
    throw new InputError(`plugins in ${name} holds ${quote(entry)}; list files, as in "plugins: [mine.mjs]"`);
  });
}

/** Reads a parsed configuration, or whole statistics, of which it takes `config`. */
export function parseConfiguration(document: unknown, name: string): Configuration {
  if (!isTable(document)) {
    throw new InputError(`${name} is not a configuration; write one setting a line, such as "levo.busSpan: 4"`);
  }
  const own: Record<string, string | number | boolean> = {};
  const settings: [string, unknown][] = [];
  let listedPlugins: PluginMark[] | undefined;
  const table = isTable(document.config)
    ? { format: document.format ?? STATS_FORMAT, ...document.config, ...addedSettings(document) }
    : document;
  for (const [written, value] of Object.entries(flatten(table, name))) {
    const key = findName(written, [...COUNTS, ...FLAGS, ...WORDS, 'sample', 'format', '$schema', 'plugins', 'plugin']);
    if (key === undefined) settings.push([written, value]);
    else if (key.startsWith('plugin')) listedPlugins = pluginMarks(value, name);
    else if (key === 'format') checkFormat(parseCount(value, `the format of ${name}`), name);
    else if (key === 'sample') own[key] = parseError(value, `sample in ${name}`);
    else if (COUNTS.includes(key)) own[key] = parseCount(value, `${key} in ${name}`);
    else if (FLAGS.includes(key)) own[key] = parseValue(`${key} in ${name}`, flag(true, ''), value);
    else if (typeof value !== 'string') throw new InputError(`${key} in ${name} is ${quote(value)}; write a name`);
    else if (WORDS.includes(key)) own[key] = value;
  }
  const { machine, sample, ...region } = own;
  const named = { machine: machine as string | undefined, ...(sample !== undefined && { sample: sample as number }) };
  return { ...named, region, settings: Object.fromEntries(settings), listedPlugins };
}

/** Leaves out the mark that the statistics of a run with the user's own predictor carry. */
export function withoutOwnPredictor(file: Configuration): Configuration {
  const { 'predictor.kind': kind, ...settings } = file.settings;
  return kind === OWN_PREDICTOR ? { ...file, settings } : file;
}

/** A machine named beside the file wins over the file's geometry; the file's own `machine` yields to its keys. */
export function configureMachine(name: string | undefined, overrides: Settings, file: Configuration): ResolvedMachine {
  if (file.settings['predictor.kind'] === OWN_PREDICTOR) {
    if (findName('predictor.kind', Object.keys(overrides)) !== undefined) {
      return configureMachine(name, overrides, withoutOwnPredictor(file));
    }
    throw new InputError(
      'the configuration is of a run with its own predictor; give that to simulate again, or set predictor.kind',
    );
  }
  if (name !== undefined) return resolveMachine(name, overrides, file.settings, file.plugins);
  const geometry = Object.keys(parseMachineName(file.machine ?? DEFAULT_MACHINE).geometry);
  const winner = (key: string): string | undefined => findName(key, Object.keys(overrides));
  const entries = Object.entries(file.settings);
  const resizing = entries.filter(([key]) => winner(key) === undefined && findName(key, geometry) !== undefined);
  // An overridden value is never checked. The file's own platform stays, to tell which surroundings had been changed.
  const filed = entries.map(([key, value]) => {
    const over = fold(key) === 'platform' ? undefined : winner(key);
    return [key, over === undefined ? value : overrides[over]];
  });
  const given = { ...Object.fromEntries(resizing), ...overrides };
  return resolveMachine(file.machine, given, Object.fromEntries(filed), file.plugins);
}

function checkFormat(format: number, name: string): void {
  if (format <= STATS_FORMAT) return;
  throw new InputError(
    `${name} has format ${format}, and this resflow reads only up to ${STATS_FORMAT}; upgrade resflow`,
  );
}
