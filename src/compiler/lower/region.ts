// Collects the guard of a fast path, while the expression that it guards is being built.
// Invariant: a guard changes nothing but scratch variables, so it may fail at any point.
import type { FunctionBuilder } from './builder.js';
import { allOf, partTest, receiver, type Operand } from './operand.js';

/** What a fast path takes a value as. `bits` is a number of which only the lowest 32 bits count. */
export type Kind = 'number' | 'bits' | 'string' | 'vector' | 'any';

export function isNumeric(kind: Kind): boolean {
  return kind === 'number' || kind === 'bits';
}

/** Whether what is known of the operand allows it to be of this kind. */
export function mayBeKind({ type }: Pick<Operand, 'type'>, kind: Kind): boolean {
  return type === 'any' || kind === 'any' || type === (isNumeric(kind) ? 'number' : kind);
}

/** Not a spread: when that adds a key, V8 makes a shape for the one object, which slows all who read it. */
function amended<A, B>(facts: A, changes: B): A & B {
  return Object.assign({}, facts, changes);
}

export class Region {
  private readonly guards: string[] = [];
  private scratchCount = 0;
  /** What has been read or computed so far, so that `p.x * p.x` reads once. */
  private readonly known = new Map<string, Operand>();

  constructor(readonly f: FunctionBuilder) {}

  get guard(): string {
    return allOf(this.guards);
  }

  require(condition: string): void {
    this.guards.push(condition);
  }

  scratch(): string {
    return this.f.scratch(this.scratchCount++);
  }

  /** The scratch variable that holds `code`. The first time, `test` makes the guard that fills it. */
  once(code: string, facts: Omit<Operand, 'code'>, test: (into: string) => string): Operand {
    let operand = this.known.get(code);
    if (operand === undefined) {
      operand = amended(facts, { code: this.scratch() });
      this.require(test(operand.code));
      this.known.set(code, operand);
    }
    return operand;
  }

  /** An operand that can be repeated. */
  name(operand: Operand): Operand {
    if (operand.constant !== undefined || /^[\w.]+$/.test(operand.code)) return operand;
    return this.once(operand.code, operand, (into) => `(${into} = ${operand.code}, true)`);
  }

  /** Requires the value to be of this kind. */
  take(value: Operand, kind: Kind): Operand {
    if (kind === 'any') return value;
    if (kind === 'bits') return this.bits(this.take(value, 'number'));
    if (kind === 'vector') return this.vector(value);
    if (value.type === kind) return value;
    const operand = this.name(value);
    this.require(`typeof ${operand.code} === '${kind}'`);
    return { ...operand, type: kind };
  }

  /** JavaScript takes the lowest bits of any number. The reference gives 0 from 2^63 up, as `bit32` does. */
  private bits(value: Operand): Operand {
    if (value.lowBits !== undefined) return { code: value.lowBits, type: 'number' };
    if (value.isBits === true || Math.abs(value.constant?.value as number) < 2 ** 63) return value;
    const operand = this.name(value);
    this.require(`${operand.code} < 9e18 && ${operand.code} > -9e18`);
    return operand;
  }

  private vector(value: Operand): Operand {
    if (value.components !== undefined) return value;
    const operand = this.name(value);
    this.require(partTest(operand, 'xBits'));
    return amended(operand, { components: [...'xyz'].map((axis) => `${receiver(operand)}.${axis}`) });
  }

  /** Requires a whole number from 0 to `mask`. */
  within(operand: Operand, mask: number): string {
    const { code, constant } = this.name(operand);
    if (constant === undefined || ((constant.value as number) & mask) !== constant.value)
      this.require(`(${code} & ${mask}) === ${code}`);
    return code;
  }
}
