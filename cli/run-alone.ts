import { dispatch } from './dispatch.js';
import { define } from './run.js';

dispatch({ run: { load: async () => ({ define }) } });
