// The forms of a function that continue from a saved frame. They are compiled only when first needed.
//
// One is a `switch` with a case for every point, so its size is linear however many blocking calls the
// function has. V8 optimizes a loop written that way poorly, so a loop that goes round without suspending
// is handed back to the direct form or, if that has no way in there, to a form that is only that loop.
//
// Each jump in the `switch` goes through a table. So a call that blocks again and again gets a form of its
// own, which is the rest of the function from there, with ordinary jumps.
import type { LoweredFunction, Loop, Node, Step } from '../ir.js';
import { savedVariables, Writer } from './writer.js';

/** How many back edges the `switch` takes before it hands a loop over. A fiber's loop suspends sooner. */
const TURNS_BEFORE_HANDOVER = 3;

function wrap(lowered: LoweredFunction, name: string, writer: Writer, declarations: string[]): string {
  const variables = savedVariables(lowered);
  const restored = variables.map((variable, i) => `${variable} = saved[${i}]`);
  // It suspends into the frame that it came from, so a switch allocates nothing. Only slots can have changed.
  const stores = variables.map((variable, i) => `saved[${i}] = ${variable}; `);
  const body = writer.finish(
    ['saved = frame.saved', 'at = frame.at', ...restored, ...declarations],
    `${stores.slice(stores.length - lowered.slotCount).join('')}return suspendAgain(frame, at);`,
  );
  return `function ${name}$${lowered.lines[0]}(call, frame, input) {\n${body}}`;
}

/** Runs one loop from its head. At its end it saves a frame again, for the `switch` to go on from. */
export function emitLoop(lowered: LoweredFunction, loop: Loop): string {
  const writer = new Writer(lowered);
  writer.startCount();
  writer.structured([loop]);
  writer.line(writer.suspendAt(loop.exit));
  return wrap(lowered, 'loop', writer, []);
}

export function emitSwitch(lowered: LoweredFunction): string {
  const writer = new SwitchWriter(lowered);
  writer.write();
  return wrap(lowered, 'resume', writer, ['to = at', `turns = ${TURNS_BEFORE_HANDOVER}`]);
}

/** Continues from one step. `path` leads to it, through the blocks and loops that it is in. */
export function emitRest(lowered: LoweredFunction, path: readonly Node[]): string {
  const writer = new RestWriter(lowered);
  writer.startCount();
  writer.rest(lowered.body, path);
  return wrap(lowered, 'rest', writer, [`turns = ${TURNS_BEFORE_HANDOVER}`]);
}

/** The statements that give a step the results of the call that it was in. */
function deliveryTo({ target, takesAll, afterSlow = '' }: Step): string {
  return target === undefined ? '' : `${target} = ${takesAll ? 'input' : 'firstResult(input)'}; ${afterSlow}`;
}

function handOver(writer: Writer, { head }: Loop): void {
  writer.line(`if (--turns < 0) ${writer.suspendAt(head)}`);
}

class RestWriter extends Writer {
  rest(nodes: readonly Node[], [first, ...inner]: readonly Node[]): void {
    if (first.kind === 'step') this.line(deliveryTo(first));
    else if (first.kind === 'block' || first.kind === 'loop') {
      this.line(`${first.label}: {`);
      this.depth++;
      this.rest(first.body, inner);
      if (first.kind === 'loop') {
        // That was the rest of one round. A `break` in a later round leaves the block around both.
        super.timeCheck(first);
        this.node({ ...first, label: `${first.label}again` });
      }
      this.depth--;
      this.line('}');
    }
    this.structured(nodes.slice(nodes.indexOf(first) + 1));
  }

  override timeCheck(loop: Loop): void {
    super.timeCheck(loop);
    handOver(this, loop);
  }
}

class SwitchWriter extends Writer {
  /** Cases are numbered on from the points, with no gaps, so that V8 makes a jump table. */
  #caseCount = this.lowered.lines.length;
  readonly #casesByLabel = new Map<string, number>();
  /** The cases that deliver `input` to a step and then join the rest. */
  readonly #deliveries: string[] = [];

  write(): void {
    this.startCount();
    this.line('for (;;) switch (to) {');
    this.line('case 0:');
    this.#flat(this.lowered.body);
    for (const delivery of this.#deliveries) this.line(delivery);
    this.line('}');
  }

  #flat(nodes: readonly Node[]): void {
    for (const node of nodes) {
      switch (node.kind) {
        case 'code':
          this.line(node.text);
          break;
        case 'step': {
          const after = this.#caseCount++;
          const delivery = deliveryTo(node);
          this.step(node);
          this.line(`case ${delivery === '' ? node.point.id : after}:`);
          if (delivery !== '')
            this.#deliveries.push(`case ${node.point.id}: ${delivery} to = ${after}; continue;`);
          break;
        }
        case 'jump':
          this.line(
            `${node.when === undefined ? '' : `if (${node.when}) `}{ to = ${this.#casesByLabel.get(node.label)}; continue; }`,
          );
          break;
        case 'block':
          this.#casesByLabel.set(node.label, this.#caseCount++);
          this.#flat(node.body);
          this.line(`case ${this.#casesByLabel.get(node.label)}:`);
          break;
        case 'loop':
          this.#casesByLabel.set(node.label, this.#caseCount++);
          this.line(`case ${node.head.id}:`);
          this.#flat(node.body);
          this.timeCheck(node);
          handOver(this, node);
          this.line(`to = ${node.head.id}; continue;`);
          // A loop that was handed over comes back here, and then the loop around it is worth it too.
          this.line(`case ${node.exit.id}: turns = 0;`);
          this.line(`case ${this.#casesByLabel.get(node.label)}:`);
      }
    }
  }
}
