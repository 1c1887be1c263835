import type { Fetched } from './fetch/stream.js';
import type { LevoConfig } from './parameters.js';
import type { LevoStation } from './window/station.js';
import type { Window } from './window/window.js';

/** Whether an astray branch's outcome is trusted enough to act on. The papers are silent on this, and it matters. */
export interface RedirectPolicy {
  isReady(branch: LevoStation): boolean;
  /** A branch that redirected fetch commits; `rightly` if its prediction was indeed wrong. */
  learn?(branch: Fetched, rightly: boolean): void;
}

export const WARY_ENTRIES = 1024;
const MOST_DOUBT = 3;

/** Acts at once, except for branches whose last redirects came from a passing operand. Those wait until it is final. */
class WaryRedirect implements RedirectPolicy {
  private readonly doubts = new Uint8Array(WARY_ENTRIES);

  constructor(private readonly window: Window) {}

  isReady(branch: LevoStation): boolean {
    return this.doubts[entryOf(branch.pc)] < 2 || this.window.isResolved(branch);
  }

  learn({ instruction }: Fetched, rightly: boolean): void {
    const at = entryOf(instruction.pc);
    this.doubts[at] = rightly ? Math.max(0, this.doubts[at] - 1) : Math.min(MOST_DOUBT, this.doubts[at] + 1);
  }
}

function entryOf(pc: number): number {
  return (pc >> 1) & (WARY_ENTRIES - 1);
}

export function chooseRedirectPolicy(config: LevoConfig, window: Window): RedirectPolicy {
  switch (config['levo.redirect']) {
    case 'eager':
      return { isReady: () => true };
    case 'settled':
      return { isReady: (branch) => branch.segment.isQuietAbove(branch) };
    case 'resolved':
      return { isReady: (branch) => window.isResolved(branch) };
    case 'wary':
      return new WaryRedirect(window);
  }
}
