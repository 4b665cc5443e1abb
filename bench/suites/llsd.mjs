// Parsing and formatting LLSD. The arguments are those of llsd/run.mjs.
import { printOutputOf } from '../report.mjs';

export const report = (...args) => printOutputOf('llsd/run.mjs', args);
