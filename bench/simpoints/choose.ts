import { assign, type Clustering, kMeans, nearest, noise, type Position } from './k-means.js';
import type { BlockVector } from './vectors.js';

/** An interval, counted from 0, and the share of the program that it stands for. */
export interface Point {
  readonly index: number;
  readonly weight: number;
}

// The method follows the SimPoint tool: random projection, k-means, and an information criterion for k.
const DIMENSIONS = 15;
const SEEDS = 5;
/** The fewest clusters are taken whose score is this far from the worst to the best. */
const GOOD_ENOUGH = 0.9;
/** Centres are found among at most this many intervals. */
const LARGEST_SAMPLE = 2000;
/** Differences smaller than this come only from where the boundaries of intervals cut a loop. */
const LEAST_VARIANCE = 1e-8;

/** The share of each block, projected at random onto a few dimensions. */
export function project(vector: BlockVector): Position {
  const total = vector.reduce((sum, [, instructions]) => sum + instructions, 0);
  return new Float64Array(DIMENSIONS).map((_, axis) =>
    vector.reduce((sum, [id, instructions]) => sum + (instructions / total) * (2 * noise(id, axis) - 1), 0),
  );
}

/** The Bayesian information criterion for spherical Gaussians of one variance, less the terms that all share. */
function score({ centres, membership, distortion }: Clustering): number {
  const count = membership.length;
  const variance = Math.max(distortion / (DIMENSIONS * Math.max(count - centres.length, 1)), LEAST_VARIANCE);
  const sizes = centres.map((_, cluster) => membership.filter((each) => each === cluster).length);
  const mixing = sizes.reduce((sum, size) => sum + (size === 0 ? 0 : size * Math.log(size / count)), 0);
  const likelihood = mixing - (count * DIMENSIONS * Math.log(variance) + distortion / variance) / 2;
  return likelihood - (centres.length * (DIMENSIONS + 1) * Math.log(count)) / 2;
}

/** One from each of equal stretches, at a random place, so that no period of the program lines up with the sample. */
function sampleOf(positions: readonly Position[]): readonly Position[] {
  const stride = positions.length / LARGEST_SAMPLE;
  if (stride <= 1) return positions;
  return Array.from({ length: LARGEST_SAMPLE }, (_, at) => positions[Math.floor((at + noise(at, -2)) * stride)]);
}

/** Groups the intervals that are alike, and lets the most typical of each group stand for it. In order of time. */
export function choosePoints(positions: readonly Position[], mostPoints: number): Point[] {
  const sample = sampleOf(positions);
  const candidates = Array.from({ length: Math.min(mostPoints, sample.length) }, (_, fewer) =>
    Array.from({ length: SEEDS }, (_, seed) => kMeans(sample, fewer + 1, seed)).reduce((best, other) =>
      other.distortion < best.distortion ? other : best,
    ),
  );
  const scores = candidates.map(score);
  const [worst, best] = [Math.min(...scores), Math.max(...scores)];
  const { centres } = candidates[scores.findIndex((each) => each - worst >= GOOD_ENOUGH * (best - worst))];
  const { membership } = assign(positions, centres);
  const points = centres.flatMap((centre, cluster) => {
    const members = [...membership.keys()].filter((index) => membership[index] === cluster);
    const places = members.map((index) => positions[index]);
    const typical = nearest(centre, places);
    return members.length === 0 ? [] : { index: members[typical], weight: members.length / positions.length };
  });
  return points.sort((a, b) => a.index - b.index);
}
