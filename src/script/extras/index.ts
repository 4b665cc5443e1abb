// The functions of `LL` that stand apart from the scheduler.
export { setdtor } from './destructors.js';
export { help, leaphelp } from './help.js';
