import { InputError } from '../../core/errors.js';

/** More than this is a slip of the pen, and would exhaust memory before the first point ran. */
export const MOST_POINTS = 200_000;

export function checkSize(size: number, what: string): void {
  if (size > MOST_POINTS) {
    throw new InputError(`${what} gives over ${MOST_POINTS} combinations; list fewer values, or split the study`);
  }
}

/** Every way to take one item from each list. The last list varies fastest. */
export function product<Item>(lists: readonly (readonly Item[])[], what: string): Item[][] {
  checkSize(
    lists.reduce((size, list) => size * list.length, 1),
    what,
  );
  return lists.reduce<Item[][]>((heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])), [[]]);
}

function expandRange(item: string, text: string): string[] {
  const range = /^(\d+)\.\.(\d+)(?:\.\.(\d+))?$/.exec(item);
  if (range === null) return [item];
  const [first, last, step] = [range[1], range[2], range[3] ?? 1].map(Number);
  if (step === 0 || last < first) throw new InputError(`the range ${item} in ${text} is empty; write it as {4..16..4}`);
  const length = Math.floor((last - first) / step) + 1;
  checkSize(length, text);
  return Array.from({ length }, (_, index) => String(first + index * step));
}

/** `levo:{4,8}-4-{4..12..4}` as the shell would expand it, except that a slip is refused and `{4}` is 4. */
export function expandBraces(text: string): string[] {
  const lists = text.split(/\{([^{}]*)\}/).map((piece, index) => {
    const items = index % 2 === 0 ? [piece] : piece.split(',').map((item) => item.trim());
    if (index % 2 === 0 ? /[{}]/.test(piece) : items.includes('')) {
      throw new InputError(`the braces in ${text} are unmatched, nested or lack a value; write them as {4,8}`);
    }
    return index % 2 === 0 ? items : items.flatMap((item) => expandRange(item, text));
  });
  return product(lists, text).map((pieces) => pieces.join(''));
}
