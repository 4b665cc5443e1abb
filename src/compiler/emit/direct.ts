// The form of a function that runs when it is called: an ordinary JavaScript function.
//
// It can also be entered at the head of an outermost loop. A loop that a time slice has ended in then goes on
// in the code that V8 has already warmed up, and is not optimized a second time as part of another form.
// Until that first happens, V8 takes the ways in for dead code and they cost nothing.
import { CLOSURE_PREFIX, type Prototype } from '../../vm/closure.js';
import { isSlowToOptimize, loopsIn, slotName, type LoweredFunction, type Loop, type Node } from '../ir.js';
import type { Timing } from '../timing.js';
import { range, roomAfter, savedVariables, Writer } from './writer.js';

/** Not an inner loop: values from a frame have no known type, so V8 would box those of the loops around it. */
function outermostLoops(nodes: readonly Node[]): Loop[] {
  return loopsIn(nodes).filter(({ nesting }) => nesting === 0);
}

/** The loops at which the direct form can be entered, in order. A long function's get forms of their own. */
export function reenterableLoops(lowered: LoweredFunction): Loop[] {
  return isSlowToOptimize(lowered) ? [] : outermostLoops(lowered.body);
}

/** While `skip` is not 0, control is on its way to a loop: the first in the current block for 1, and so on. */
class ReenterableWriter extends Writer {
  private entrances = 0;

  override structured(nodes: readonly Node[]): void {
    const labels = new Map<Node, string>();
    const jumps: string[] = [];
    let passed = 0;
    for (const node of nodes) {
      const count = outermostLoops([node]).length;
      if (count === 0) continue;
      const label = `entrance${this.entrances++}`;
      labels.set(node, label);
      // Even `-= 0` stays, since an operation that has never run is how V8 knows that a way is dead.
      const jump = `{ skip -= ${passed + (node.kind === 'loop' ? 1 : 0)}; break ${label}; }`;
      jumps.unshift(passed === 0 ? jump : `if (skip > ${passed}) ${jump}`);
      passed += count;
    }
    if (passed === 0) return super.structured(nodes);

    this.line([...labels.values()].reduce((inner, label) => `${label}: { ${inner}`, '').trimEnd());
    this.line(`if (skip !== 0) ${jumps.join(' else ')}`);
    for (const node of nodes) {
      if (labels.has(node)) this.line('}');
      this.node(node);
    }
  }
}

/** A re-entry is a call with no room, which finds a frame waiting. */
function reentry(lowered: LoweredFunction, loops: Loop[], otherwise: string): string {
  const variables = savedVariables(lowered);
  const firstSlot = variables.length - lowered.slotCount;
  const end = firstSlot + Math.max(...loops.map(({ head }) => head.height));
  const restored = range(
    firstSlot - (lowered.isVararg ? 1 : 0),
    end,
    (i) => `${variables[i]} = saved[${i}]; `,
  );
  return `{
      if ((saved = reentry.saved) === undefined) ${otherwise}
      reentry.saved = undefined; skip = reentry.skip; call = reentry.call; next = ${roomAfter(lowered)};
      ${restored.join('')}
    }`;
}

function directBody(lowered: LoweredFunction, declarations: string[], checksRoom: boolean): string {
  const loops = reenterableLoops(lowered);
  const writer = loops.length === 0 ? new Writer(lowered) : new ReenterableWriter(lowered);
  const timeCheck = `(registers.fuel -= ${lowered.entryFuel}) < 0 && refuel(next)`;
  const checks = [...(checksRoom ? ['next < 0'] : []), ...(lowered.entryFuel > 0 ? [timeCheck] : [])];
  if (checks.length > 0) {
    const unwind = writer.unwindFrom({ id: 0, height: lowered.parameterCount });
    writer.line(
      `if (${checks.join(' || ')}) ${loops.length === 0 ? unwind : reentry(lowered, loops, unwind)}`,
    );
  }
  writer.startCount();
  writer.structured(lowered.body);
  return writer.finish([
    ...declarations,
    'at = 0',
    ...(loops.length === 0 ? [] : ['skip = 0', 'saved']),
    ...range(lowered.parameterCount, lowered.slotCount, slotName),
  ]);
}

function parameterList(parameterCount: number, isVararg: boolean): string {
  return ['call', ...range(0, parameterCount, slotName), ...(isVararg ? ['...varargs'] : [])].join(', ');
}

/**
 * A function that makes closures. Each captures only what it uses, by value or in a box. For a deferred
 * function it makes the body, and is first given the stub that scripts know as the closure.
 */
export function emitMaker(lowered: LoweredFunction, timing: Timing): string {
  const isDeferred = timing === 'firstCall';
  const name = CLOSURE_PREFIX + lowered.lines[0];
  const captured = [...(isDeferred ? ['self'] : []), 'env', ...lowered.upvalues];
  const body = directBody(lowered, isDeferred ? [] : [`self = ${name}`], true);
  const closure = `function ${name}(${parameterList(lowered.parameterCount, lowered.isVararg)}) {\n${body}}`;
  // V8 compiles a `function` in parentheses at once, but not an arrow, which it would parse once more.
  return `function (${captured.join(', ')}) { return ${timing === 'firstClosure' ? closure : `(${closure})`}; }`;
}

/** What scripts know as the closure of a deferred function. It stands in its parent's code, and V8 inlines it away. */
export function emitStub({ line, parameterCount, isVararg }: Prototype): string {
  const [name, parameters] = [CLOSURE_PREFIX + line, parameterList(parameterCount, isVararg)];
  return `function ${name}(${parameters}) { return ${name}.body(${parameters}); }`;
}

/** The slow path of a fused expression. It runs on behalf of the closure `self`. */
export function emitOutlined(lowered: LoweredFunction): string {
  const parameters = ['call', 'self', 'env', ...range(0, lowered.parameterCount, slotName)];
  return `function slow$${lowered.lines[0]}(${parameters.join(', ')}) {\n${directBody(lowered, [], false)}}`;
}
