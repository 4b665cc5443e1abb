// What a job costs in `raffia batch`. The arguments are those of batch/run.mjs.
import { printOutputOf } from '../report.mjs';

export const report = (...args) => printOutputOf('batch/run.mjs', args);
