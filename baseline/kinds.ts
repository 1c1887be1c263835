import type { MachineKind } from '../core/machine.js';

export const baselineKinds: readonly MachineKind[] = [];
