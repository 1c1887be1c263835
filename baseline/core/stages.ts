import { FetchUnit } from '../../core/fetch/fetch-unit.js';
import type { Hints } from '../../core/predict/hints.js';
import { Dispatch } from './dispatch.js';
import { Execution } from './execution.js';
import type { Operation } from './operation.js';
import type { Parts } from './parts.js';
import { Recovery } from './recovery.js';
import { Retirement } from './retirement.js';

/** The stages of the pipeline. A branch technique supplies subclasses of them. */
export interface Stages {
  readonly fetch: FetchUnit<Operation>;
  readonly dispatch: Dispatch;
  readonly execution: Execution;
  readonly recovery: Recovery;
  readonly retirement: Retirement;
  /** The profile that steers them, if one does. */
  readonly hints?: Hints;
}

export function plainStages(parts: Parts): Stages {
  const fetch = new FetchUnit(parts.config, parts.context, parts.queue, parts.memory, parts.branches);
  const recovery = new Recovery(parts, fetch);
  return {
    fetch,
    dispatch: new Dispatch(parts),
    execution: new Execution(parts),
    recovery,
    retirement: new Retirement(parts, recovery),
  };
}
