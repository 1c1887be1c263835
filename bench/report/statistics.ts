export function arithmeticMean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function harmonicMean(values: readonly number[]): number {
  return 1 / arithmeticMean(values.map((value) => 1 / value));
}

/** Tied values share the mean of their ranks. */
function ranks(values: readonly number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  return values.map((value) => (sorted.indexOf(value) + sorted.lastIndexOf(value)) / 2);
}

/** Spearman's coefficient: 1 when both lists put their members in the same order, -1 when in opposite orders. */
export function rankCorrelation(first: readonly number[], second: readonly number[]): number {
  const middle = (first.length - 1) / 2;
  const [x, y] = [first, second].map((values) => ranks(values).map((rank) => rank - middle));
  const dot = (a: number[], b: number[]): number => a.reduce((sum, value, index) => sum + value * b[index], 0);
  const spread = Math.sqrt(dot(x, x) * dot(y, y));
  return spread === 0 ? 0 : dot(x, y) / spread;
}

/** The items that no other beats on gain at the same or a lower cost, cheapest first. */
export function paretoFront<Item>(
  items: readonly Item[],
  cost: (item: Item) => number,
  gain: (item: Item) => number,
): Item[] {
  const front: Item[] = [];
  for (const item of items.toSorted((a, b) => cost(a) - cost(b) || gain(b) - gain(a))) {
    if (front.length === 0 || gain(item) > gain(front[front.length - 1])) front.push(item);
  }
  return front;
}
