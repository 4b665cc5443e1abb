// The built-ins that a fast path computes in place, after a check that the callee really is that built-in.
// Arguments outside what its guards allow go to the built-in itself, so only the common case is written here.
import type { Call, MethodCall } from '../../syntax/ast.js';
import { MAX_LIST_SIZE } from '../../vm/indexes.js';
import type { Value } from '../../vm/value.js';
import { MATH, type HelperName } from '../helpers.js';
import { summaryTest } from './access.js';
import type { FunctionBuilder } from './builder.js';
import { partTest, receiver, truthTest, type Operand } from './operand.js';
import type { Kind, Region } from './region.js';
import { VECTOR_RECIPES } from './vectors.js';

export interface Recipe {
  /** A list of kinds, or one for any number of arguments from two up. */
  readonly parameters: readonly Kind[] | Kind;
  /** The kind of its one result, where `bits` is a whole number from 0 to 2^32 - 1. Absent for a statement. */
  readonly result?: Kind;
  /** It has an effect, so it cannot be part of a larger expression that may have to be evaluated again. */
  readonly isUnfusable?: boolean;
  emit(region: Region, args: Operand[]): string | Operand;
}

export interface Inlined {
  readonly recipe: Recipe;
  readonly parameters: readonly Kind[];
  readonly path: string;
  readonly builtin: Value;
}

const MAX_POSITION = 0x3fff_ffff;

const named = (region: Region, args: Operand[]): string[] => args.map((arg) => region.name(arg).code);

function numeric(count: number, emit: Recipe['emit']): Recipe {
  return { parameters: new Array<Kind>(count).fill('number'), result: 'number', emit };
}

function sameAsJavaScript(name: HelperName): [string, Recipe] {
  return [`math.${name}`, numeric(1, ({ f }, [x]) => `${f.helper(name)}(${x.code})`)];
}

/** Not `Math.min`, which differs for NaN and for zeros. */
function extreme(beats: '<' | '>'): Recipe {
  const emit: Recipe['emit'] = (region, args) =>
    args.reduce((best, next) => {
      const [a, b] = named(region, [best, next]);
      return { code: `(${b} ${beats} ${a} ? ${b} : ${a})`, type: 'number' };
    }).code;
  return { parameters: 'number', result: 'number', emit };
}

function onBits(parameters: Recipe['parameters'], emit: Recipe['emit']): Recipe {
  return { parameters, result: 'bits', emit };
}

/** `lowBits` may be negative. Only what takes it as a number makes it unsigned, which unoptimized code would box. */
function unsigned(lowBits: string): Operand {
  return { code: `(${lowBits} >>> 0)`, lowBits, type: 'number', isBits: true, atLeast: 0 };
}

function bitwise(operator: string): Recipe {
  return onBits('bits', (_region, args) =>
    unsigned(`(${args.map(({ code }) => code).join(` ${operator} `)})`),
  );
}

function extract(region: Region, [x, field, width]: Operand[]): string {
  const from = region.within(field, 31);
  const count = width === undefined ? '1' : region.within(width, 31);
  if (width !== undefined) region.require(`${count} > 0 && ${from} + ${count} <= 32`);
  return `(${x.code} >>> ${from} & ~(-1 << ${count}))`;
}

function shift(operator: string): Recipe {
  return onBits(['bits', 'number'], (region, [x, count]) =>
    unsigned(`(${x.code} ${operator} ${region.within(count, 31)})`),
  );
}

function rotate(towards: string, around: string): Recipe {
  return onBits(['bits', 'number'], (region, args) => {
    const x = region.name(args[0]).code;
    const count = region.within(args[1], 31);
    return unsigned(`(${x} ${towards} ${count} | ${x} ${around} -${count})`);
  });
}

/** Requires a whole position inside the string, and returns it counted from 0. */
function offsetIn(region: Region, text: string, position: Operand): string {
  const code = region.within(position, MAX_POSITION);
  region.require(`${code} >= 1 && ${code} <= ${text}.length`);
  return `${code} - 1`;
}

function byteAt(region: Region, [subject, position]: Operand[]): string {
  const text = receiver(region.name(subject));
  if (position !== undefined) return `${text}.charCodeAt(${offsetIn(region, text, position)})`;
  region.require(`${text}.length > 0`);
  return `${text}.charCodeAt(0)`;
}

/** Positions from the start only. Like Luau, JavaScript cuts the range at the end of the string. */
function substring(region: Region, [subject, ...positions]: Operand[]): string {
  const text = receiver(region.name(subject));
  const [from, to] = positions.map((position) => region.within(position, MAX_POSITION));
  region.require(`${from} >= 1`);
  return from === to ? `${text}.charAt(${from} - 1)` : `${text}.slice(${from} - 1, ${to})`;
}

function characters(region: Region, codes: Operand[]): string {
  return `${region.f.helper('fromCharCode')}(${codes.map((code) => region.within(code, 255)).join(', ')})`;
}

function clamp(region: Region, args: Operand[]): string {
  const [x, low, high] = named(region, args);
  region.require(`${low} <= ${high}`);
  return `(${x} < ${low} ? ${low} : ${x} > ${high} ? ${high} : ${x})`;
}

function bufferLength(region: Region, [subject]: Operand[]): string {
  const buffer = region.name(subject);
  region.require(partTest(buffer, 'view'));
  return `${receiver(buffer)}.length`;
}

/** `buffer.readu8` and `buffer.writeu8`, or such a pair for another type of the `DataView`. */
function bufferAccess(viewType: string): [string, Recipe][] {
  const bits = Number(/\d+/.exec(viewType));
  const type = viewType[0].toLowerCase() + bits;
  const emit: Recipe['emit'] = (region, [subject, position, value]) => {
    const offset = region.within(position, MAX_POSITION);
    region.require(`${bufferLength(region, [subject])} >= ${offset} + ${bits / 8}`);
    const access =
      value === undefined ? `get${viewType}(${offset}` : `set${viewType}(${offset}, ${value.code}`;
    return `${receiver(region.name(subject))}.view.${access}${bits > 8 ? ', true' : ''})`;
  };
  return [
    [`buffer.read${type}`, { parameters: ['any', 'number'], result: 'number', emit }],
    [`buffer.write${type}`, effect(['any', 'number', type[0] === 'f' ? 'number' : 'bits'], emit)],
  ];
}

function effect(parameters: Kind[], emit: Recipe['emit'], result?: Kind): Recipe {
  return { parameters, result, isUnfusable: true, emit };
}

/** Requires a table whose list is all in its array and may be changed, and returns a name for the array. */
function openList(region: Region, table: Operand): string {
  const array = region.scratch();
  region.require(summaryTest(table, 'canAppend', array));
  region.require(`${receiver(table)}.meta.isWritable === true`);
  region.require(`(${array} = ${receiver(table)}.array, true)`);
  return array;
}

/** In place, V8 learns for each call what kind of items its lists hold. */
function append(region: Region, [table, { code: item }]: Operand[]): string {
  const array = openList(region, table);
  region.require(`${item} !== undefined && (${array} === undefined || ${array}.length < ${MAX_LIST_SIZE})`);
  return `${array} === undefined ? ${receiver(table)}.array = [, ${item}] : ${array}[${array}.length] = ${item}`;
}

function removeLast(region: Region, [table]: Operand[]): string {
  const array = openList(region, table);
  const hasNoGap = `${array}.length === 2 || ${array}.length > 2 && ${array}[${array}.length - 2] !== undefined`;
  region.require(`${array} !== undefined && (${hasNoGap})`);
  return `${array}.pop()`;
}

function setMetatable(region: Region, [table, metatable]: Operand[]): string {
  const summary = region.scratch();
  region.require(`${receiver(table)}?.meta === ${region.f.helper('NO_METATABLE')}`);
  region.require(
    `(${summary} = ${receiver(metatable)}?.summary) !== undefined && ${summary}.mode === undefined`,
  );
  return `(${receiver(table)}.meta = ${summary}, ${table.code})`;
}

function assertion(region: Region, [condition]: Operand[]): string {
  region.require(truthTest(condition, true));
  return 'undefined';
}

function typeReader(helper: 'typeOf' | 'typeName'): Recipe {
  return {
    parameters: ['any'],
    result: 'string',
    emit: ({ f }, [value]) => `${f.helper(helper)}(${value.code})`,
  };
}

const RECIPES: readonly [string, Recipe][] = [
  ...(Object.keys(MATH) as HelperName[]).map(sameAsJavaScript),
  ['math.pow', numeric(2, ({ f }, [x, y]) => `${f.helper('power')}(${x.code}, ${y.code})`)],
  ['math.min', extreme('<')],
  ['math.max', extreme('>')],
  ['math.clamp', numeric(3, clamp)],
  ['bit32.band', bitwise('&')],
  ['bit32.bor', bitwise('|')],
  ['bit32.bxor', bitwise('^')],
  ['bit32.extract', onBits(['bits', 'number'], extract)],
  ['bit32.extract', onBits(['bits', 'number', 'number'], extract)],
  ['bit32.bnot', onBits(['bits'], (_region, [x]) => unsigned(`(~${x.code})`))],
  ['bit32.lshift', shift('<<')],
  ['bit32.rshift', shift('>>>')],
  ['bit32.arshift', shift('>>')],
  ['bit32.lrotate', rotate('<<', '>>>')],
  ['bit32.rrotate', rotate('>>>', '<<')],
  ['string.byte', onBits(['string'], byteAt)],
  ['string.byte', onBits(['string', 'number'], byteAt)],
  ['string.char', { parameters: ['number'], result: 'string', emit: characters }],
  ['string.char', { parameters: 'number', result: 'string', emit: characters }],
  ['string.sub', { parameters: ['string', 'number'], result: 'string', emit: substring }],
  ['string.sub', { parameters: ['string', 'number', 'number'], result: 'string', emit: substring }],
  [
    'string.len',
    { parameters: ['string'], result: 'number', emit: (_region, [text]) => `${receiver(text)}.length` },
  ],
  ['buffer.len', onBits(['any'], bufferLength)],
  ...['Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64'].flatMap(bufferAccess),
  ['table.insert', effect(['any', 'any'], append)],
  ['table.remove', effect(['any'], removeLast, 'any')],
  ['setmetatable', effect(['any', 'any'], setMetatable, 'any')],
  ['assert', effect(['any'], assertion)],
  ['assert', effect(['any', 'any'], assertion)],
  ...VECTOR_RECIPES,
  ['type', typeReader('typeOf')],
  ['typeof', typeReader('typeName')],
];

const recipesByPath = new Map<string, Recipe[]>();
for (const [path, recipe] of RECIPES) recipesByPath.set(path, [...(recipesByPath.get(path) ?? []), recipe]);

/** How to compute this call in place, if it seems to be of such a built-in. */
export function findInlined(f: FunctionBuilder, node: Call | MethodCall): Inlined | undefined {
  const path = node.kind === 'call' ? f.facts.builtinOf(node.callee) : `string.${node.name}`;
  if (path === undefined) return undefined;
  const count = node.args.length + (node.kind === 'call' ? 0 : 1);
  const fits = ({ parameters }: Recipe): boolean =>
    typeof parameters === 'string' ? count >= 2 : parameters.length === count;
  const recipe = recipesByPath.get(path)?.find(fits);
  const builtin = recipe && f.chunk.findBuiltin(path);
  if (recipe === undefined || builtin === undefined) return undefined;
  const parameters =
    typeof recipe.parameters === 'string'
      ? new Array<Kind>(count).fill(recipe.parameters)
      : recipe.parameters;
  return { recipe, parameters, path, builtin };
}

/** Requires `callee` to be the built-in, and computes it. `argument` gives each argument as its kind. */
export function emitInlined(
  region: Region,
  { builtin, path, parameters, recipe: { result = 'any', emit } }: Inlined,
  callee: string,
  argument: (index: number, kind: Kind) => Operand,
): Operand {
  region.require(`${callee} === ${region.f.import('builtin_', builtin, path.replace('.', '_'))}`);
  const args = parameters.map((kind, i) => argument(i, kind));
  const code = emit(region, args);
  if (typeof code !== 'string') return code;
  if (result === 'bits') return { code, type: 'number', isBits: true, atLeast: 0 };
  return { code, type: result === 'number' || result === 'string' ? result : 'any' };
}
