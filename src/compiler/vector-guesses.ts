// Guesses which expressions of a chunk are vectors, so that their arithmetic can be done in place.
//
// It goes by names: a variable, a field, or the items of a list of that name. One that is annotated as a
// vector, is given one, or is passed to the `vector` library, is taken for one everywhere, unless it is also
// given a number. The generated code checks each guess, so a wrong one only costs time.
import type { Expression, FunctionNode, Local } from '../syntax/ast.js';
import type { Facts } from './facts.js';
import { walk, type SyntaxNode } from './walk.js';

/** A guess travels along at least one assignment in each. */
const PASSES = 4;
const GIVES_VECTOR = /^vector\.(?!dot|magnitude|angle)/;
const TAKES_VECTORS = /^vector\.(?!create|lerp)/;

export function isVectorOperator(operator: string): boolean {
  return operator === '+' || operator === '-' || operator === '*' || operator === '/';
}

export class VectorGuesses {
  readonly #vectors = new Set<string | undefined>();
  readonly #numbers = new Set<string | undefined>([undefined]);
  /** Every value that is given to a name. */
  readonly #sources: [string | undefined, Expression][] = [];
  /** A chunk that never says `vector` is not looked at. */
  readonly #isInUse: boolean;

  constructor(
    chunk: FunctionNode,
    private readonly facts: Facts,
    source: string,
  ) {
    this.#isInUse = source.includes('vector');
    if (!this.#isInUse) return;
    walk(chunk.body, (node) => this.#collect(node));
    for (const [name, value] of this.#sources) if (facts.typeOf(value) === 'number') this.#numbers.add(name);
    for (let pass = 0; pass < PASSES; pass++) {
      for (const [name, value] of this.#sources) if (this.isVector(value)) this.#vectors.add(name);
    }
    this.#sources.length = 0;
  }

  isVector(expression: Expression): boolean {
    if (!this.#isInUse) return false;
    switch (expression.kind) {
      case 'group':
        return this.isVector(expression.inner);
      case 'unary':
        return expression.operator === '-' && this.isVector(expression.operand);
      case 'binary':
        return (
          isVectorOperator(expression.operator) &&
          (this.isVector(expression.right) || this.isVector(expression.left))
        );
      case 'call':
        return GIVES_VECTOR.test(this.facts.builtinOf(expression.callee) ?? '');
      default: {
        const name = this.#nameOf(expression);
        return name === '.zero' || name === '.one'
          ? GIVES_VECTOR.test(this.facts.builtinOf(expression) ?? '')
          : this.#vectors.has(name) && !this.#numbers.has(name);
      }
    }
  }

  #nameOf(expression: Expression): string | undefined {
    if (expression.kind === 'local') return nameOfLocal(expression.local);
    if (expression.kind === 'global') return expression.name;
    if (expression.kind !== 'index') return undefined;
    const key = this.facts.constantOf(expression.key)?.value;
    if (typeof key === 'string') return `.${key}`;
    const list = this.#nameOf(expression.object);
    return list && `${list}[]`;
  }

  #collect(node: SyntaxNode): void {
    const give = (name: string | undefined, value: Expression | undefined): void =>
      void (value && this.#sources.push([name, value]));
    const declare = (local: Local, value?: Expression): void => {
      if (local.isVector) this.#vectors.add(nameOfLocal(local));
      give(nameOfLocal(local), value);
    };
    switch (node.kind) {
      case 'function':
        return node.parameters.forEach((local) => declare(local));
      case 'declare':
        return node.locals.forEach((local, i) => declare(local, node.values[i]));
      case 'assign':
        return node.targets.forEach((target, i) => give(this.#nameOf(target), node.values[i]));
      case 'compound':
        return give(this.#nameOf(node.target), node.value);
      case 'table':
        return node.items.forEach(
          ({ key, value }) => key?.kind === 'constant' && give(`.${key.value}`, value),
        );
      case 'call':
        if (TAKES_VECTORS.test(this.facts.builtinOf(node.callee) ?? ''))
          for (const arg of node.args) this.#vectors.add(this.#nameOf(arg));
    }
  }
}

function nameOfLocal({ id }: Local): string {
  return `#${id}`;
}
