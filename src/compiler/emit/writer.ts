// What the forms of a function have in common: its variables, its steps, and the code that saves its frame.
import {
  scratchName,
  slotName,
  type LoweredFunction,
  type Loop,
  type Node,
  type Point,
  type Step,
} from '../ir.js';

/** Deeper code is not indented further, so that the text stays linear in size. */
const MAX_INDENT = 16;
const INDENTS = Array.from({ length: MAX_INDENT + 1 }, (_, depth) => '  '.repeat(depth));

export function range(from: number, to: number, name: (index: number) => string): string[] {
  const names: string[] = [];
  for (let index = from; index < to; index++) names.push(name(index));
  return names;
}

/** What a frame saves, in order. */
export function savedVariables({ upvalues, isVararg, slotCount }: LoweredFunction): string[] {
  return ['self', 'env', ...upvalues, ...(isVararg ? ['varargs'] : []), ...range(0, slotCount, slotName)];
}

/** The token for the calls that the function makes. */
export function roomAfter({ room }: LoweredFunction): string {
  return `(call | 1) - ${2 * room + 1}`;
}

/** Writes the body of one JavaScript function. */
export class Writer {
  depth = 2;
  private text = '';
  /** The heights of the points at which this body can unwind. */
  private readonly heights = new Set<number>();

  constructor(protected readonly lowered: LoweredFunction) {}

  line(text: string): void {
    this.text += `${INDENTS[Math.min(this.depth, MAX_INDENT)]}${text}\n`;
  }

  /** The statement that leaves for the code which saves the frame. */
  unwindFrom({ height }: Point): string {
    this.heights.add(height);
    return `break unwind${height};`;
  }

  suspendAt(point: Point): string {
    return `{ at = ${point.id}; ${this.unwindFrom(point)} }`;
  }

  step({ point, guard, fast, slow, target, afterSlow }: Step): void {
    const result = target === undefined ? `(${slow})` : `(${target} = ${slow})`;
    const slowPath = `if (at = ${point.id}, ${result} === null) ${this.unwindFrom(point)}`;
    if (guard === undefined)
      return this.line(afterSlow === undefined ? slowPath : `${slowPath} ${afterSlow}`);
    this.line(`if (${guard}) ${fast};`);
    this.line(afterSlow === undefined ? `else ${slowPath}` : `else { ${slowPath} ${afterSlow} }`);
  }

  /** Starts the count of the loops that keep their own. */
  startCount(): void {
    if (this.lowered.hasPrivateCount) this.line('var fuel = registers.fuel;');
  }

  timeCheck(loop: Loop): void {
    // An inner loop claims less room, so that a slice prefers to end in an outer one.
    const refuel = `refuel(next${loop.nesting === 0 ? '' : ` - ${loop.nesting}`})`;
    const check =
      loop.timeCheck === 'shared'
        ? `--registers.fuel < 0 && ${refuel}`
        : `--fuel < 0 && (fuel = registers.refill, ${refuel})`;
    if (loop.timeCheck !== 'none') this.line(`if (${check}) ${this.suspendAt(loop.head)}`);
  }

  /** Writes the nodes as structured JavaScript, which is what V8 optimizes well. */
  structured(nodes: readonly Node[]): void {
    for (const node of nodes) this.node(node);
  }

  protected node(node: Node): void {
    if (node.kind === 'code') this.line(node.text);
    else if (node.kind === 'step') this.step(node);
    else if (node.kind === 'jump')
      this.line(`${node.when === undefined ? '' : `if (${node.when}) `}break ${node.label};`);
    else {
      this.line(`${node.label}: ${node.kind === 'loop' ? 'for (;;) ' : ''}{`);
      this.depth++;
      this.structured(node.body);
      if (node.kind === 'loop') this.timeCheck(node);
      this.depth--;
      this.line('}');
    }
  }

  /**
   * The finished body, after `declarations`. On the way out from a point, the slots above its height are
   * cleared. That tells V8 that they are dead there, or it would box doubles only to keep them, and it
   * keeps a frame from holding on to garbage. `save` is what follows that.
   */
  finish(
    declarations: string[],
    save = `return suspend(routine, at, ${savedVariables(this.lowered).join(', ')});`,
  ): string {
    const { slotCount, scratchCount } = this.lowered;
    const heights = [...this.heights].sort((a, b) => a - b);
    const exits = heights.map((height, i) => {
      const dead = range(height, heights[i + 1] ?? slotCount, slotName);
      return `  }${dead.length === 0 ? '' : ` ${dead.join(' = ')} = undefined;`}\n`;
    });
    const variables = [
      `next = ${roomAfter(this.lowered)}`,
      ...declarations,
      ...range(0, scratchCount, scratchName),
    ];
    return (
      `  var ${variables.join(', ')};\n` +
      `  try { ${heights
        .map((height) => `unwind${height}: {`)
        .reverse()
        .join(' ')}\n${this.text}${exits.join('')}` +
      '  } catch (thrown) {\n    return fail(thrown, routine, at, self, env);\n  }\n' +
      `  ${save}\n`
    );
  }
}
