import { dispatch } from './dispatch.js';
import { define } from './run.js';

/** The command line, for arguments that begin with `run`. */
export function run(args: string[]): Promise<void> {
  return dispatch({ run: { load: async () => ({ define }) } }, args);
}
