// Writes random Luau programs, by filling in the templates of the two grammar files beside this one.
// Invariant: a program ends quickly, and prints the same under any chunk name on any correct Luau.
//
// In a template:
//   <number>              an expression of that kind
//   <get number>          a variable of that kind; <set number> is one that may be assigned
//   <set number as v>     the same, and $v is that variable from here on
//   $a                    a fresh name, the same throughout the template
//   <declare $a:number>   brings variables into scope; `$a:number!` is never assigned
//   <block $a:number>     statements with those variables in scope; BODIES has the other sorts of block

import { EXPRESSIONS, type Feature, type Rules } from './program-generator-expressions.js';
import { PRELUDE, PRELUDE_VARIABLES } from './program-generator-prelude.js';
import { SECTIONS, STATEMENTS } from './program-generator-statements.js';

interface Variable {
  name: string;
  kind: string;
  isFixed: boolean;
}

interface Context {
  variables: Variable[];
  features: Feature[];
  /** How many more levels of blocks, and of expressions, may be opened. */
  blocks: number;
  expressions: number;
}

const OF_ONE_FUNCTION: Feature[] = ['loop', 'vararg', 'returnsNumber', 'returnsValues'];

/** For each sort of block, the features that it gains and loses. */
const BODIES: Record<string, { gains: Feature[]; loses: Feature[] }> = {
  block: { gains: [], loses: [] },
  loop: { gains: ['loop'], loses: [] },
  numberBody: { gains: ['returnsNumber'], loses: OF_ONE_FUNCTION },
  valuesBody: { gains: ['returnsValues'], loses: OF_ONE_FUNCTION },
  varargBody: { gains: ['returnsValues', 'vararg'], loses: OF_ONE_FUNCTION },
  protectedBody: { gains: ['returnsValues', 'vararg', 'protected'], loses: OF_ONE_FUNCTION },
  coroutineBody: { gains: ['returnsValues', 'vararg', 'protected', 'coroutine'], loses: OF_ONE_FUNCTION },
};

const PLACEHOLDER = /<(\w+)((?: [\w$:!]+)*)>|\$(\w+)/g;

function without(context: Context, lost: Feature[]): Context {
  return { ...context, features: context.features.filter((feature) => !lost.includes(feature)) };
}

class ProgramWriter {
  private names = 0;

  constructor(private state: number) {}

  program(): string {
    const variables = PRELUDE_VARIABLES.map((declaration) => this.parseVariable(declaration));
    const sections = Array.from({ length: 4 + this.below(3) }, () => {
      const context = { variables, features: [], blocks: 3 + this.below(2), expressions: 2 + this.below(3) };
      return `fuel = 12\n${this.fill(this.pick(SECTIONS), context)}\n${this.report(variables)}`;
    });
    return `${PRELUDE}\n${sections.join('\n\n')}\n`;
  }

  /** A Weyl sequence through MurmurHash3's finalizer, so that neighboring seeds are unrelated. */
  private below(limit: number): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % limit;
  }

  private pick<T>(choices: T[]): T {
    return choices[this.below(choices.length)];
  }

  private pickTemplate(rules: Rules, context: Context, isLeaf: boolean): string {
    const features = context.features.filter((feature) => rules[feature]);
    if (features.length > 0 && context.expressions >= 0 && this.below(6) === 0) {
      const feature = this.pick(features);
      // A failure skips the rest of its function, so the risky templates must stay rare.
      if (feature !== 'protected' || this.below(5) === 0) return this.pick(rules[feature]!);
    }
    return this.pick(isLeaf ? rules.leaves : (rules.branches ?? rules.leaves));
  }

  private parseVariable(declaration: string): Variable {
    const [name, kind] = declaration.replace('!', '').split(':');
    return { name, kind, isFixed: declaration.endsWith('!') };
  }

  /** Prefers the latest, which are the likeliest to be plain locals that a compiler can reason about. */
  private pickVariable(kind: string, context: Context, isAssigned: boolean): string {
    const fitting = context.variables.filter((each) => each.kind === kind && !(isAssigned && each.isFixed));
    return this.pick(this.below(3) === 0 ? fitting : fitting.slice(-2)).name;
  }

  private fill(template: string, context: Context): string {
    const names = new Map<string, string>();
    const nameOf = (label: string) => {
      if (!names.has(label)) names.set(label, `${label}${++this.names}`);
      return names.get(label)!;
    };
    const declared = (words: string[]) =>
      words.map((word) => this.parseVariable(word.replace(/\$(\w+)/, (_, label) => nameOf(label))));
    // A function that the template spells out does not see the `...` of the one around it.
    const forExpressions = template.includes('function') ? without(context, ['vararg']) : context;

    const fillLine = (line: string) =>
      line.replace(PLACEHOLDER, (_, head: string, rest: string | undefined, label: string | undefined) => {
        if (label) return nameOf(label);
        const words = rest!.split(' ').slice(1);
        if (head === 'get' || head === 'set') {
          const name = this.pickVariable(words[0], context, head === 'set');
          if (words[1] === 'as') names.set(words[2], name);
          return name;
        }
        if (head === 'declare') {
          context.variables.push(...declared(words));
          return '';
        }
        if (!(head in BODIES)) return this.expression(head, forExpressions);
        return this.block(head, declared(words), context).replaceAll('\n', `\n${line.match(/^ */)![0]}`);
      });
    return template.split('\n').map(fillLine).join('\n');
  }

  private expression(kind: string, context: Context): string {
    const isLeaf = context.expressions <= 0 || this.below(10) < 3;
    const template = this.pickTemplate(EXPRESSIONS[kind], context, isLeaf);
    return this.fill(template, { ...context, expressions: context.expressions - 1 });
  }

  private block(sort: string, parameters: Variable[], outer: Context): string {
    const { gains, loses } = BODIES[sort];
    const context = {
      variables: [...outer.variables, ...parameters],
      features: [...new Set([...without(outer, loses).features, ...gains])],
      blocks: outer.blocks - 1,
      expressions: outer.expressions,
    };
    const statements = Array.from({ length: 2 + this.below(3) + context.blocks }, () => {
      const isLeaf = context.blocks <= 0 || this.below(10) < 6;
      const statement = this.fill(this.pickTemplate(STATEMENTS, context, isLeaf), context).trimEnd();
      return this.below(5) > 0
        ? statement
        : `${statement}\n${this.report(context.variables.filter(() => this.below(4) === 0))}`;
    });
    const own = context.variables.slice(outer.variables.length);
    // Not always: a local that nothing reads afterwards is a case of its own.
    if (own.length > 0 && this.below(5) > 0) statements.push(this.report(own));
    return statements.join('\n');
  }

  /** The label tells which statement printed a line. */
  private report(variables: Variable[]): string {
    return `out(${[`'at${++this.names}'`, ...variables.map(({ name }) => name)].join(', ')})`;
  }
}

export function generateProgram(seed: number): string {
  return new ProgramWriter(seed).program();
}
