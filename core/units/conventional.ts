const KIB = 1024;

/**
 * What OpTiFlow and the superscalar have in common: Morano (2007, Table 6.3). The table gives the latencies of
 * units other than the integer ones only as 3 to 18 cycles.
 */
export const conventionalDefaults = {
  'memory.lineBytes': 32,
  'memory.l1i.size': 32 * KIB,
  'memory.l1i.ways': 1,
  'memory.l1i.latency': 1,
  'memory.l1d.size': 128 * KIB,
  'memory.l1d.ways': 2,
  'memory.l1d.latency': 2,
  'memory.l2.size': 1024 * KIB,
  'memory.l2.ways': 4,
  'memory.l2.latency': 20,
  'memory.latency': 150,
  'predictor.kind': 'local',
  'predictor.entries': 16 * KIB,
  'predictor.historyBits': 8,
  'predictor.histories': 32 * KIB,
  'latency.multiply': 3,
  'latency.divide': 18,
  'latency.floatAdd': 3,
  'latency.floatMultiply': 4,
  'latency.floatFused': 5,
  'latency.floatDivide': 12,
  'latency.floatRoot': 18,
} as const;

/** The table's front end and units at an issue width of four, grown in proportion for wider machines. */
export function scaledToWidth(width: number) {
  const fours = Math.ceil(width / 4);
  const fetchWidth = Math.max(8, width);
  return {
    'fetch.width': fetchWidth,
    'fetch.lines': 2 * fours,
    'fetch.takenBranches': fours,
    'fetch.queue': 2 * fetchWidth,
    'units.integer': Math.max(4, width),
    'units.multiply': fours,
    'units.floatAdd': fours,
    'units.floatMultiply': fours,
    'units.memory': 2 * fours,
    'memory.l1d.ports': Math.min(256, Math.max(4, 2 * fours)),
    'memory.l1d.misses': Math.min(256, Math.max(16, 8 * fours)),
  };
}
