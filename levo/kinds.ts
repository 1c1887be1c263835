import type { MachineKind } from '../core/machine.js';

export const levoKinds: readonly MachineKind[] = [];
