// Prints a syntax tree as short Luau: without types, comments and spaces, and with short names for locals.
// Invariant: the text parses to the same tree, in which every function has its name and starts on its line.

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const NAME =
  /^(?!(and|break|do|else|elseif|end|false|for|function|if|in|local|nil|not|or|repeat|return|then|true|until|while)$)[A-Za-z_]\w*$/;
/** The neighbours that would read as one token without a space between them. */
const JOINING = /^(\w\w|\d\.|\.[\d.]|--|\{\{)$/;

/** A name of two letters starts with a capital, so none is a keyword. */
const shortName = (index) => (index < 52 ? '' : LETTERS[25 + Math.floor(index / 52)]) + LETTERS[index % 52];
const isName = (key) => key?.kind === 'constant' && typeof key.value === 'string' && NAME.test(key.value);

function escape(text, marks) {
  const code = (byte) => (byte === '\n' ? 'n' : String(byte.charCodeAt(0)).padStart(3, '0'));
  return text
    .replace(new RegExp(`[\\\\${marks}]`, 'g'), '\\$&')
    .replace(/[^ -~]/g, (byte) => `\\${code(byte)}`);
}

function literal(value) {
  if (typeof value === 'string') return `'${escape(value, "'")}'`;
  return value === Infinity ? '1e999' : String(value ?? 'nil');
}

/** The names of globals and of functions. A local that has one keeps it, and no other is given one. */
function findFixedNames(node, names = new Set()) {
  if (node.kind === 'global' || node.kind === 'function') names.add(node.name);
  for (const child of Object.values(node)) if (typeof child === 'object') findFixedNames(child, names);
  return names;
}

class Printer {
  text = '';
  #line = 1;
  #fixedNames;
  #names = new Map();
  /** The names of the locals that the code being printed can refer to. */
  #taken = [];

  constructor(main) {
    this.#fixedNames = findFixedNames(main);
    this.#statements(main.body);
  }

  /** Each part is a token, a node, a list of parts with commas between them, or a function that prints. */
  #put(...parts) {
    for (const part of parts) {
      if (typeof part === 'string')
        this.text += JOINING.test(this.text.slice(-1) + part[0]) ? ` ${part}` : part;
      else if (typeof part === 'function') part();
      else if (Array.isArray(part)) part.forEach((item, index) => this.#put(index > 0 ? ',' : '', item));
      else this.#put(...this.#partsOf(part));
    }
  }

  #statements(statements) {
    statements.forEach((statement, index) => {
      const start = this.text.length;
      this.#put(statement);
      // Or it would read as a call of what came before.
      if (index > 0 && this.text[start] === '(')
        this.text = `${this.text.slice(0, start)};${this.text.slice(start)}`;
    });
  }

  /** A block, and the parts after it that still see its locals. */
  #block(statements, ...parts) {
    return this.#scope(() => this.#statements(statements), ...parts);
  }

  #scope(...parts) {
    return () => {
      const outer = [...this.#taken];
      this.#put(...parts);
      this.#taken = outer;
    };
  }

  #declare(locals) {
    return locals.map((local) => () => {
      let name = local.name;
      const isFree = () => !this.#taken.includes(name) && !this.#fixedNames.has(name);
      if (!this.#fixedNames.has(name)) for (let index = 0; (name = shortName(index)), !isFree();) index++;
      this.#taken.push(name);
      this.#names.set(local, name);
      this.#put(name);
    });
  }

  #function(node, keywords, name = '') {
    const goToLine = () => {
      for (; this.#line < node.line; this.#line++) this.text += '\n';
    };
    // Starting again from `a` in each function makes them alike, which compresses well.
    const forgetUnused = () => (this.#taken = node.upvalues.map((local) => this.#names.get(local)));
    const parameters = [...this.#declare(node.parameters), ...(node.isVararg ? ['...'] : [])];
    const rest = this.#scope(forgetUnused, '(', parameters, ')', this.#block(node.body), 'end');
    return [goToLine, keywords, name, rest];
  }

  #item({ key, value }) {
    // `name = function` names the function.
    const isBare = isName(key) && (value.kind !== 'function' || value.name !== '');
    const prefix = key === undefined ? [] : isBare ? [key.value, '='] : ['[', key, ']='];
    return () => this.#put(...prefix, value);
  }

  #interpolation({ strings, values }) {
    const piece = (text, index) =>
      (index === 0 ? '`' : '}') + escape(text, '`{') + (values[index] ? '{' : '`');
    return strings.flatMap((text, index) => [piece(text, index), values[index] ?? '']);
  }

  #partsOf(node) {
    const loopBody = () => this.#put('do', this.#block(node.body), 'end');
    switch (node.kind) {
      case 'constant':
        return [literal(node.value)];
      case 'vararg':
        return ['...'];
      case 'local':
        return [this.#names.get(node.local)];
      case 'global':
        return [node.name];
      case 'function':
        return this.#function(node, 'function');
      case 'index':
        return isName(node.key) ? [node.object, `.${node.key.value}`] : [node.object, '[', node.key, ']'];
      case 'call':
        return [node.callee, '(', node.args, ')'];
      case 'method':
        return [node.object, `:${node.name}(`, node.args, ')'];
      case 'unary':
        return [node.operator, node.operand];
      // The tree has the source's parentheses, so no operand needs any more.
      case 'binary':
        return [node.left, node.operator, node.right];
      case 'group':
        return ['(', node.inner, ')'];
      case 'ifExpression':
        return ['if', node.condition, 'then', node.then, 'else', node.otherwise];
      case 'interpolation':
        return this.#interpolation(node);
      case 'table':
        return ['{', node.items.map((item) => this.#item(item)), '}'];
      case 'declare':
        return ['local', this.#declare(node.locals), node.values.length > 0 ? '=' : '', node.values];
      case 'localFunction':
        return this.#function(node.value, 'local function', this.#declare([node.local]));
      case 'assign':
        return node.values[0].kind === 'function' && node.values[0].name !== ''
          ? this.#function(node.values[0], 'function', node.targets)
          : [node.targets, '=', node.values];
      case 'compound':
        return [node.target, `${node.operator}=`, node.value];
      case 'if':
        return [
          ...node.branches.flatMap(({ condition, body }, index) => [
            index > 0 ? 'elseif' : 'if',
            condition,
            'then',
            this.#block(body),
          ]),
          ...(node.otherwise ? ['else', this.#block(node.otherwise)] : []),
          'end',
        ];
      case 'while':
        return ['while', node.condition, loopBody];
      case 'repeat':
        return ['repeat', this.#block(node.body, 'until', node.condition)];
      case 'numericFor':
        return [
          this.#scope(
            'for',
            this.#declare([node.local]),
            '=',
            [node.start, node.limit, node.step].filter(Boolean),
            loopBody,
          ),
        ];
      case 'genericFor':
        return [this.#scope('for', this.#declare(node.locals), 'in', node.values, loopBody)];
      case 'do':
        return [loopBody];
      case 'return':
        return ['return', node.values];
      case 'break':
      case 'continue':
        return [node.kind];
      default:
        throw new Error(`cannot print a node of the kind '${node.kind}'`);
    }
  }
}

/** `main` is what `parse` returns. */
export function minifyLuau(main) {
  return new Printer(main).text;
}
