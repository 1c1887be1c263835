export type Position = Float64Array;

export interface Clustering {
  readonly centres: readonly Position[];
  /** The cluster of each position. */
  readonly membership: readonly number[];
  /** The sum of squared distances to the centres. */
  readonly distortion: number;
}

const MOST_ITERATIONS = 100;

/** A number from 0 up to 1 that depends only on its two arguments. */
export function noise(first: number, second: number): number {
  let hash = Math.imul(first + 1, 0x9e3779b1) ^ Math.imul(second + 1, 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

export function squaredDistance(a: Position, b: Position): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}

/** The index of the first of the nearest candidates. */
export function nearest(position: Position, candidates: readonly Position[]): number {
  let best = 0;
  let least = Infinity;
  for (let index = 0; index < candidates.length; index++) {
    const distance = squaredDistance(position, candidates[index]);
    if (distance >= least) continue;
    best = index;
    least = distance;
  }
  return best;
}

/** Each centre is drawn in proportion to its squared distance from those before (k-means++). */
function firstCentres(positions: readonly Position[], count: number, seed: number): Position[] {
  const centres = [positions[Math.floor(noise(seed, 0) * positions.length)]];
  let distances = positions.map(() => Infinity);
  while (centres.length < count) {
    const latest = centres[centres.length - 1];
    distances = distances.map((distance, index) => Math.min(distance, squaredDistance(positions[index], latest)));
    let left = noise(seed, centres.length) * distances.reduce((sum, distance) => sum + distance, 0);
    const drawn = distances.findIndex((distance) => {
      left -= distance;
      return left < 0;
    });
    if (drawn < 0) break;
    centres.push(positions[drawn]);
  }
  return centres;
}

/** A cluster that has lost all its members is dropped. */
function centresOf(positions: readonly Position[], membership: readonly number[], count: number): Position[] {
  const sums = Array.from({ length: count }, () => new Float64Array(positions[0].length));
  const sizes = sums.map(() => 0);
  positions.forEach((position, index) => {
    const sum = sums[membership[index]];
    for (let axis = 0; axis < sum.length; axis++) sum[axis] += position[axis];
    sizes[membership[index]]++;
  });
  return sums.flatMap((sum, cluster) => (sizes[cluster] === 0 ? [] : [sum.map((value) => value / sizes[cluster])]));
}

export function assign(positions: readonly Position[], centres: readonly Position[]): Clustering {
  const membership = positions.map((position) => nearest(position, centres));
  const distortion = positions.reduce((sum, each, index) => sum + squaredDistance(each, centres[membership[index]]), 0);
  return { centres, membership, distortion };
}

/** At most `count` clusters: fewer if there are fewer distinct positions. */
export function kMeans(positions: readonly Position[], count: number, seed: number): Clustering {
  let clustering = assign(positions, firstCentres(positions, count, seed));
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const next = assign(positions, centresOf(positions, clustering.membership, clustering.centres.length));
    if (next.distortion >= clustering.distortion) break;
    clustering = next;
  }
  return clustering;
}
