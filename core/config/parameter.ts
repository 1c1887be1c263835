/** A parameter is declared once; validation, `--set`, the JSON Schema and the docs all read the declaration. */
export type Parameter = CountParameter | FlagParameter | ChoiceParameter;

export interface CountParameter {
  /** `bytes` is a count that users may write with a unit, as in `64KiB`. */
  readonly type: 'count' | 'bytes';
  readonly default: number;
  readonly min: number;
  readonly max: number;
  readonly help: string;
}

export interface FlagParameter {
  readonly type: 'flag';
  readonly default: boolean;
  readonly help: string;
}

export interface ChoiceParameter<Choice extends string = string> {
  readonly type: 'choice';
  readonly default: Choice;
  readonly choices: readonly Choice[];
  readonly help: string;
}

/** Declarations by dotted key, such as `levo.busSpan`. */
export type Parameters = Readonly<Record<string, Parameter>>;

export type Value = number | boolean | string;

/** A value for each declared key. */
export type Values<Declared extends Parameters> = { readonly [Key in keyof Declared]: Declared[Key]['default'] };

export function count(initial: number, min: number, max: number, help: string): CountParameter {
  return { type: 'count', default: initial, min, max, help };
}

export function bytes(initial: number, min: number, max: number, help: string): CountParameter {
  return { type: 'bytes', default: initial, min, max, help };
}

export function flag(initial: boolean, help: string): FlagParameter {
  return { type: 'flag', default: initial, help };
}

/** The first choice is the default. */
export function choice<const Choice extends string>(choices: readonly Choice[], help: string): ChoiceParameter<Choice> {
  return { type: 'choice', default: choices[0], choices, help };
}
