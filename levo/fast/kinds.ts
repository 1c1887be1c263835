import type { MachineKind } from '../../core/machine.js';

export const fastLevoKinds: readonly MachineKind[] = [];
