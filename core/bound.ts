/**
 * Declares a *bound method*: a field that holds an arrow function, as in `readonly step = bound((): void => { ... })`.
 * It is called like any method, but `super` cannot reach it.
 *
 * While a class has only one instance, V8 compiles its bound methods with `this` as a constant, and with it every
 * `readonly` field that `this` leads to. The few functions in which a cycle spends its time are bound, which makes a
 * run 5 to 15% faster. Everywhere else, write a plain method.
 *
 * Were the arrow assigned directly, V8 would make it in its old generation, where it keeps a finished machine alive.
 */
export function bound<Method extends (...args: never[]) => unknown>(method: Method): Method {
  return method;
}
