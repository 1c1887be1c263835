import type { Value } from '../../../core/config/parameter.js';
import type { StepKind } from '../programs.js';

/** Replaces a method until the returned function is called. */
export type Fault = () => () => void;

/** A rule of the protocol, and how to switch it off. */
export interface Rule {
  readonly name: string;
  readonly statement: string;
  /** The parameters that a machine must have for the rule to matter. */
  readonly needs?: Readonly<Record<string, Value>>;
  /** The kind of step in which it shows soonest, if it is rare in the others. */
  readonly about?: StepKind;
  readonly family?: 'levo' | 'optiflow';
  readonly faults: readonly Fault[];
}

type Variant<Owner, Method> = Method extends (...args: infer Args) => infer Result
  ? (self: Owner, real: Method, ...args: Args) => Result
  : never;

/**
 * A broken variant is a method put in place of the real one, for every instance and only while it is asked for. So the
 * machines hold no switch for it, and a normal run pays nothing.
 */
export function replacing<Owner extends object, Name extends keyof Owner>(
  owner: { prototype: Owner } | Owner,
  name: Name,
  variant: Variant<Owner, Owner[Name]>,
): Fault {
  const methods = 'prototype' in owner ? owner.prototype : owner;
  if (!(name in methods)) throw new Error(`${String(name)} is a bound method; make it a plain one, to replace it`);
  return () => {
    const real = methods[name];
    methods[name] = function (this: Owner, ...args: unknown[]) {
      return variant(this, (real as () => unknown).bind(this) as never, ...args);
    } as Owner[Name];
    return () => {
      methods[name] = real;
    };
  };
}

/** Runs `action` with the methods replaced. */
export function withFaults<Result>(faults: readonly Fault[], action: () => Result): Result {
  const repairs = faults.map((fault) => fault());
  try {
    return action();
  } finally {
    for (const repair of repairs.reverse()) repair();
  }
}
