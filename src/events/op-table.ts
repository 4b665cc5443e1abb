// A definition in its checked form: the ops of a dispatcher, ready to be called.
// Invariant: it knows no hub, so dispatchers with the same ops can share one table.
import { check, checkFunction, checkName, checkOptional, checkOptions } from './checks.js';
import type { DispatcherDefinition, Handler, OpDefinition } from './definition.js';
import { LIMIT_OPTIONS, readLimits, type CallLimits } from './limits.js';
import { readStyle, type Style } from './styles.js';
import { isMap } from './values.js';

export interface Op {
  readonly description: string;
  readonly handler: Handler;
  readonly target: (() => unknown) | undefined;
  readonly repliesItself: boolean;
  readonly style: Style;
  readonly limits: CallLimits | undefined;
}

const TABLE_OPTIONS = ['description', 'ops', 'key', 'argsKey'];
const OP_OPTIONS = ['description', 'handler', 'required', 'positional', 'named', 'defaults', 'repliesItself'];

export class OpTable {
  readonly description: string;
  readonly key: string;
  readonly argsKey: string;
  /** In the order of declaration. */
  readonly ops = new Map<string, Op>();
  readonly #limits: CallLimits | undefined;

  constructor(
    private readonly name: string,
    definition: DispatcherDefinition,
    moreOptions: readonly string[] = [],
  ) {
    checkName('API', 'name', name);
    const place = `API '${name}'`;
    checkOptions(place, 'the definition', definition, [...TABLE_OPTIONS, ...LIMIT_OPTIONS, ...moreOptions]);
    const { description = '', key = 'op', argsKey = 'args', ops = {} } = definition;
    checkOptional(place, 'description', 'string', description);
    checkName(place, 'key', key);
    checkName(place, 'argsKey', argsKey);
    check(argsKey !== key, place, 'argsKey', 'different from key', argsKey);
    check(isMap(ops), place, 'ops', 'a plain object', ops);
    this.description = description;
    this.key = key;
    this.argsKey = argsKey;
    this.#limits = readLimits(place, definition);
    for (const [opName, op] of Object.entries(ops)) this.add(opName, op);
  }

  add(name: string, definition: OpDefinition): boolean {
    checkName(`API '${this.name}'`, 'the name of an op', name);
    const place = `API '${this.name}', op '${name}'`;
    const options = typeof definition === 'function' ? { handler: definition } : definition;
    check(isMap(options as unknown), place, 'the op', 'a function or a plain object', options);
    checkOptions(place, 'the op', options, [...OP_OPTIONS, 'target', ...LIMIT_OPTIONS]);
    const { description = '', handler, target, repliesItself = false } = options;
    checkFunction(place, 'handler', handler);
    checkOptional(place, 'description', 'string', description);
    checkOptional(place, 'target', 'function', target);
    checkOptional(place, 'repliesItself', 'boolean', repliesItself);
    const style = readStyle(place, { ...options });
    const limits = readLimits(place, options, this.#limits);
    if (this.ops.has(name)) return false;
    this.ops.set(name, { description, handler, target, repliesItself, style, limits });
    return true;
  }
}
