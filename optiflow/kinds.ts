import type { MachineKind } from '../core/machine.js';

export const optiflowKinds: readonly MachineKind[] = [];
