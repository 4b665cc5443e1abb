// The form of a function between the syntax tree and JavaScript: flat statements whose expressions are
// JavaScript already, inside labelled blocks and loops. It is written out in several ways (`emit/`).
// Invariant: a function can be suspended only at a `step` or at a loop's back edge, and at such a point
// all that it still needs is in its first `height` slots.

/** A place that a frame can name. It gives errors their line, and says where to go on. */
export interface Point {
  readonly id: number;
  /** How many slots are in use there. */
  readonly height: number;
}

/** JavaScript that neither suspends nor jumps. It may return. */
export interface Code {
  readonly kind: 'code';
  readonly text: string;
}

/** An operation that may call script code: `if (guard) fast; else { target = slow; afterSlow }`. */
export interface Step {
  readonly kind: 'step';
  readonly point: Point;
  /** Absent for a call, which has only the slow path. */
  readonly guard: string | undefined;
  readonly fast: string | undefined;
  readonly slow: string;
  /** Absent if the result is not needed. */
  readonly target: string | undefined;
  /** Whether the target takes MULTI, for the next statement to unpack. */
  readonly takesAll: boolean;
  readonly afterSlow: string | undefined;
}

/** Goes to the end of the enclosing block or loop with this label. */
export interface Jump {
  readonly kind: 'jump';
  readonly label: string;
  readonly when: string | undefined;
}

export interface Block {
  readonly kind: 'block';
  readonly label: string;
  readonly body: Node[];
}

/**
 * How a loop counts towards the time slice. One that makes no calls and joins no strings counts in a
 * variable of its own, which V8 keeps in a register; any other must see what those have spent.
 */
export type TimeCheck = 'none' | 'private' | 'shared';

/** Repeats until a jump leaves it. A jump never leaves more than one loop. */
export interface Loop {
  readonly kind: 'loop';
  readonly label: string;
  readonly head: Point;
  readonly exit: Point;
  readonly timeCheck: TimeCheck;
  /** How many loops of the function are around it. */
  readonly nesting: number;
  readonly body: Node[];
}

export type Node = Code | Step | Jump | Block | Loop;

export interface LoweredFunction {
  readonly body: Node[];
  /** The variables that the closure captures, after `env`. */
  readonly upvalues: readonly string[];
  readonly parameterCount: number;
  readonly isVararg: boolean;
  readonly slotCount: number;
  /** Variables that never hold anything across a point. */
  readonly scratchCount: number;
  /** What entering it costs of the time slice. With 0, it makes no check there. */
  readonly entryFuel: number;
  /** Whether any of its loops has a `private` time check. */
  readonly hasPrivateCount: boolean;
  /** How much of the JavaScript stack one call of it counts for. */
  readonly room: number;
  /** The line of each point, by id. Point 0 is the entry. */
  readonly lines: readonly number[];
  /** The values outside the function that its code names. */
  readonly imports: ReadonlyMap<string, unknown>;
}

/** The loops among and inside the nodes, each before those that it holds. */
export function loopsIn(nodes: readonly Node[], loops: Loop[] = []): Loop[] {
  for (const node of nodes) {
    if (node.kind === 'loop') loops.push(node);
    if (node.kind === 'loop' || node.kind === 'block') loopsIn(node.body, loops);
  }
  return loops;
}

/** V8 is slow to optimize a longer function whole. */
const MAX_POINTS_TO_OPTIMIZE = 150;

export function isSlowToOptimize({ lines }: LoweredFunction): boolean {
  return lines.length > MAX_POINTS_TO_OPTIMIZE;
}

/** The step at the point `id`, after the blocks and loops that it is in. */
export function pathTo(nodes: readonly Node[], id: number): Node[] | undefined {
  for (const node of nodes) {
    if (node.kind === 'step' && node.point.id === id) return [node];
    const inner = node.kind === 'loop' || node.kind === 'block' ? pathTo(node.body, id) : undefined;
    if (inner !== undefined) return [node, ...inner];
  }
  return undefined;
}

export function slotName(index: number): string {
  return `v${index}`;
}

export function scratchName(index: number): string {
  return `s${index}`;
}
