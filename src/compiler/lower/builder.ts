// Collects the statements of one function while its tree is lowered, and hands out its variables.
//
// Slots are used as a stack, for locals and for the values of unfinished expressions alike, and a slot is
// taken only when its value is ready. So the slots below `top` are exactly what a frame must save.
import type { Expression, FunctionNode, Local } from '../../syntax/ast.js';
import { ROOM_UNIT_BYTES } from '../../vm/call.js';
import { OperatorError } from '../../vm/errors.js';
import type { FieldKey } from '../../vm/fields.js';
import type { Value } from '../../vm/value.js';
import { isBoxed, type Facts, type StaticType } from '../facts.js';
import { HELPERS, type HelperName } from '../helpers.js';
import { scratchName, slotName, type LoweredFunction, type Node, type Point } from '../ir.js';
import type { VectorGuesses } from '../vector-guesses.js';
import { constantOperand, type Operand } from './operand.js';

export interface ClosureSource {
  closureCode(name: string, captured: string): string;
}

/** What lowering needs from the chunk that a function is part of. */
export interface ChunkContext {
  readonly facts: Facts;
  readonly isInterruptible: boolean;
  readonly guesses: VectorGuesses;
  /** The key for a name in the chunk's code, unless it must be treated as a computed one. */
  keyOf(text: string): FieldKey | undefined;
  findBuiltin(path: string): Value;
  /** `itself` is the local that names the function. */
  prototypeOf(node: FunctionNode, upvalues: Local[], itself: Local | undefined): ClosureSource;
  /** An object whose `run(call, self, env, ...variables)` evaluates the expression with no fast paths. */
  outline(expression: Expression, variables: Local[], upvalues: Set<Local>, line: number): object;
}

export interface StepOptions {
  line: number;
  guard?: string;
  /** For `compute` the value, for `perform` a statement. */
  fast?: string;
  slow: string;
  type?: StaticType;
  takesAll?: boolean;
  /** Makes the statement that follows the slow path, from the target's name. */
  afterSlow?: (target: string) => string;
}

/**
 * An `outlined` slow path must not fuse its expression again. A `huge` function is one that V8 will never
 * optimize, where fast paths only make more code to compile and to fetch; its loops still get them.
 */
export type Style = 'ordinary' | 'outlined' | 'huge';

interface Binding {
  readonly name: string;
  readonly isUpvalue: boolean;
  readonly atLeast: number | undefined;
}

/** Four times the registers that the reference has, and well within what an engine takes as arguments. */
const MAX_SLOTS = 1000;
const TOO_MANY_SLOTS = `function holds more than ${MAX_SLOTS} values at once; simplify its expressions`;

/** Distinct names give boxes distinct shapes, so that V8 can keep a number in one unboxed. */
const BOX_SHAPES = 64;

/** A loop that ends before its own count runs out is never checked, so its function pays on entry. */
const PRIVATE_COUNT_FUEL = 16;
/** A long function is costly to resume. It takes extra room, which makes time slices avoid ending in it. */
const MAX_ROOM_FOR_SIZE = 16;

export function boxField(local: Local): string {
  return `b${local.id % BOX_SHAPES}`;
}

export class FunctionBuilder {
  /** The number of slots in use. */
  top = 0;
  /** How many operations so far may take any amount of time: calls, and joins of strings. */
  longOperations = 0;
  /** The labels that `break` and `continue` jump to. */
  loopLabels: { exit: string; next: string } | undefined = undefined;
  private nodes: Node[] = [];
  private nesting = 0;
  private hasPrivateCount = false;
  private slotCount = 0;
  private scratchCount = 0;
  private labelCount = 0;
  private readonly lines: number[];
  private readonly imports = new Map<string, unknown>();
  private readonly bindings = new Map<Local, Binding>();

  constructor(
    readonly chunk: ChunkContext,
    line: number,
    private readonly style: Style,
  ) {
    this.lines = [line];
  }

  get facts(): Facts {
    return this.chunk.facts;
  }

  get hasFastPaths(): boolean {
    return this.style !== 'huge' || this.nesting > 0;
  }

  get canFuse(): boolean {
    return this.style !== 'outlined' && this.hasFastPaths;
  }

  finish(upvalues: string[], parameterCount: number, isVararg: boolean): LoweredFunction {
    const { nodes: body, slotCount, scratchCount, lines, imports, hasPrivateCount } = this;
    const callFuel = this.longOperations > 0 && this.chunk.isInterruptible ? 1 : 0;
    const entryFuel = hasPrivateCount ? PRIVATE_COUNT_FUEL : callFuel;
    // An interpreted frame holds each variable, a copy of it for the call of `suspend`, and a header.
    const frameBytes = 8 * (2 * (slotCount + upvalues.length) + scratchCount + 16);
    const room =
      Math.max(1, Math.round(frameBytes / ROOM_UNIT_BYTES)) + Math.min(lines.length >> 7, MAX_ROOM_FOR_SIZE);
    return {
      upvalues,
      parameterCount,
      isVararg,
      body,
      slotCount,
      scratchCount,
      lines,
      imports,
      entryFuel,
      hasPrivateCount,
      room,
    };
  }

  helper(name: HelperName): string {
    this.imports.set(name, HELPERS[name]);
    return name;
  }

  /** A name for a value that the code needs. */
  import(prefix: string, value: unknown, id: string | number = this.imports.size): string {
    this.imports.set(prefix + id, value);
    return prefix + id;
  }

  importKey(key: FieldKey): string {
    return this.import('key', key, key.property);
  }

  allocate(): string {
    if (this.top >= MAX_SLOTS) throw new OperatorError(TOO_MANY_SLOTS);
    this.slotCount = Math.max(this.slotCount, this.top + 1);
    return slotName(this.top++);
  }

  scratch(index: number): string {
    this.scratchCount = Math.max(this.scratchCount, index + 1);
    return scratchName(index);
  }

  bind(local: Local, name: string, isUpvalue = false, atLeast?: number): void {
    this.bindings.set(local, { name, isUpvalue, atLeast });
  }

  /** The variable that holds the local, or its box. */
  variableOf(local: Local): string {
    return (this.bindings.get(local) as Binding).name;
  }

  isUpvalue(local: Local): boolean {
    return this.bindings.get(local)?.isUpvalue === true;
  }

  read(local: Local): Operand {
    const constant = this.facts.constantOfLocal(local);
    if (constant !== undefined) return constantOperand(constant);
    const { name, atLeast } = this.bindings.get(local) as Binding;
    const type = this.facts.typeOfLocal(local);
    return isBoxed(local)
      ? { code: `${name}.${boxField(local)}`, type, isVolatile: true }
      : { code: name, type, atLeast };
  }

  point(line: number, height = this.top): Point {
    return { id: this.lines.push(line) - 1, height };
  }

  /** An assignment that gives its line to whatever the code after it throws. */
  mark(line: number): string {
    return `at = ${this.point(line).id}`;
  }

  emit(text: string): void {
    this.nodes.push({ kind: 'code', text });
  }

  /** Frees the slots from `base`, and puts a value that cannot fail in the first of them or in `target`. */
  hold(base: number, code: string, type: StaticType, target?: string): Operand {
    this.top = base;
    target ??= this.allocate();
    if (target !== code) this.emit(`${target} = ${code};`);
    return { code: target, type };
  }

  /** Like `hold`, for an operation that may call script code. */
  compute(base: number, options: StepOptions, target?: string): Operand {
    const { guard, fast, type = 'any' } = options;
    if (guard === 'true') return this.hold(base, fast as string, type, target);
    this.top = base;
    const point = this.point(options.line);
    target ??= this.allocate();
    this.addStep(point, options, fast && `${target} = ${fast}`, target);
    return { code: target, type };
  }

  /** An operation for its effect. The slots in use stay so. */
  perform(options: StepOptions): void {
    this.addStep(this.point(options.line), options, options.fast, undefined);
  }

  private addStep(
    point: Point,
    options: StepOptions,
    fast: string | undefined,
    target: string | undefined,
  ): void {
    const { slow, takesAll = false } = options;
    const guard = this.hasFastPaths ? options.guard : undefined;
    const afterSlow = options.afterSlow?.(target as string);
    this.nodes.push({ kind: 'step', point, guard, fast, slow, target, takesAll, afterSlow });
  }

  jump(label: string, when = 'true'): void {
    if (when !== 'false') this.nodes.push({ kind: 'jump', label, when: when === 'true' ? undefined : when });
  }

  block(prefix: string, fill: (label: string) => void): void {
    const label = prefix + this.labelCount++;
    const body = this.collect(() => fill(label));
    this.nodes.push({ kind: 'block', label, body });
  }

  loop(line: number, fill: (label: string) => void): void {
    const label = `loop${this.labelCount++}`;
    const [head, exit] = [this.point(line), this.point(line)];
    const { longOperations } = this;
    const nesting = this.nesting++;
    const body = this.collect(() => fill(label));
    this.nesting--;
    const counting = longOperations === this.longOperations ? 'private' : 'shared';
    const timeCheck = this.chunk.isInterruptible ? counting : 'none';
    this.hasPrivateCount ||= timeCheck === 'private';
    this.nodes.push({ kind: 'loop', label, head, exit, timeCheck, nesting, body });
    this.top = head.height;
  }

  private collect(fill: () => void): Node[] {
    const outer = this.nodes;
    const inner = (this.nodes = []);
    fill();
    this.nodes = outer;
    return inner;
  }
}
