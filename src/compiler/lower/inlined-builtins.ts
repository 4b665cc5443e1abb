// The built-ins that a fused expression computes in place. Each has no effects and exactly one result,
// and its code runs only after a check that the callee really is that built-in. Arguments outside what
// its guards allow go to the built-in itself, so only the common case is written here.
import type { Call, MethodCall } from '../../syntax/ast.js';
import type { Value } from '../../vm/value.js';
import type { StaticType } from '../facts.js';
import type { FunctionBuilder } from './builder.js';
import type { Region } from './fusion.js';
import { receiver, type Operand } from './operand.js';

/** `bits` is a number of which only the lowest 32 bits count. */
export type Parameter = 'number' | 'bits' | 'string' | 'any';

interface Recipe {
  /** A list of types, or one for any number of arguments from two up. */
  readonly parameters: readonly Parameter[] | Parameter;
  readonly result: StaticType;
  /** Whether the result is a whole number from 0 to 2^32 - 1. */
  readonly givesBits?: boolean;
  emit(region: Region, args: Operand[]): string;
}

export interface Inlined extends Recipe {
  readonly parameters: readonly Parameter[];
  readonly path: string;
  readonly builtin: Value;
}

const named = (region: Region, args: Operand[]): string[] => args.map((arg) => region.name(arg).code);

function numeric(count: number, emit: Recipe['emit']): Recipe {
  return { parameters: new Array<Parameter>(count).fill('number'), result: 'number', emit };
}

function sameAsJavaScript(name: string): [string, Recipe] {
  return [`math.${name}`, numeric(1, ({ f }, [x]) => `${f.helper('Math')}.${name}(${x.code})`)];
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
  return { parameters, result: 'number', givesBits: true, emit };
}

function bitwise(operator: string): Recipe {
  return onBits('bits', (_region, args) => `((${args.map(({ code }) => code).join(` ${operator} `)}) >>> 0)`);
}

function extract(region: Region, [x, field, width]: Operand[]): string {
  const from = within(region, field, 31);
  const count = width === undefined ? '1' : within(region, width, 31);
  if (width !== undefined) region.require(`${count} > 0 && ${from} + ${count} <= 32`);
  return `(${x.code} >>> ${from} & ~(-1 << ${count}))`;
}

/** Requires a whole number from 0 to `mask`. */
function within(region: Region, operand: Operand, mask: number): string {
  const { code, constant } = region.name(operand);
  if (constant === undefined || ((constant.value as number) & mask) !== constant.value)
    region.require(`(${code} & ${mask}) === ${code}`);
  return code;
}

function shift(operator: string): Recipe {
  return onBits(
    ['bits', 'number'],
    (region, [x, count]) => `(${x.code} ${operator} ${within(region, count, 31)} >>> 0)`,
  );
}

function rotate(towards: string, around: string): Recipe {
  return onBits(['bits', 'number'], (region, args) => {
    const x = region.name(args[0]).code;
    const count = within(region, args[1], 31);
    return `((${x} ${towards} ${count} | ${x} ${around} -${count}) >>> 0)`;
  });
}

/** Requires a whole position inside the string, and returns it counted from 0. */
function offsetIn(region: Region, text: string, position: Operand): string {
  const code = within(region, position, 0x3fff_ffff);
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
function substring(region: Region, [subject, first, last]: Operand[]): string {
  const text = receiver(region.name(subject));
  const [from, to] = [within(region, first, 0x3fff_ffff), within(region, last, 0x3fff_ffff)];
  region.require(`${from} >= 1`);
  return `${text}.slice(${from} - 1, ${to})`;
}

function bufferLength(region: Region, [subject]: Operand[]): string {
  const buffer = receiver(region.name(subject));
  region.require(`${buffer} instanceof ${region.f.helper('LuauBuffer')}`);
  return `${buffer}.length`;
}

function bufferRead(type: string, getter: string, size: number): [string, Recipe] {
  const emit: Recipe['emit'] = (region, [subject, position]) => {
    const buffer = receiver(region.name(subject));
    const offset = within(region, position, 0x3fff_ffff);
    region.require(
      `${buffer} instanceof ${region.f.helper('LuauBuffer')} && ${offset} + ${size} <= ${buffer}.length`,
    );
    return `${buffer}.view.get${getter}(${offset}${size > 1 ? ', true' : ''})`;
  };
  return [`buffer.read${type}`, { parameters: ['any', 'number'], result: 'number', emit }];
}

function typeReader(helper: 'typeOf' | 'typeName'): Recipe {
  return {
    parameters: ['any'],
    result: 'string',
    emit: ({ f }, [value]) => `${f.helper(helper)}(${value.code})`,
  };
}

const RECIPES: readonly [string, Recipe][] = [
  ...['abs', 'ceil', 'floor', 'sqrt', 'sin', 'cos', 'tan', 'exp', 'log'].map(sameAsJavaScript),
  ['math.pow', numeric(2, ({ f }, [x, y]) => `${f.helper('power')}(${x.code}, ${y.code})`)],
  ['math.min', extreme('<')],
  ['math.max', extreme('>')],
  ['bit32.band', bitwise('&')],
  ['bit32.bor', bitwise('|')],
  ['bit32.bxor', bitwise('^')],
  ['bit32.extract', onBits(['bits', 'number'], extract)],
  ['bit32.extract', onBits(['bits', 'number', 'number'], extract)],
  ['bit32.bnot', onBits(['bits'], (_region, [x]) => `(~${x.code} >>> 0)`)],
  ['bit32.lshift', shift('<<')],
  ['bit32.rshift', shift('>>>')],
  ['bit32.arshift', shift('>>')],
  ['bit32.lrotate', rotate('<<', '>>>')],
  ['bit32.rrotate', rotate('>>>', '<<')],
  ['string.byte', onBits(['string'], byteAt)],
  ['string.byte', onBits(['string', 'number'], byteAt)],
  ['string.sub', { parameters: ['string', 'number', 'number'], result: 'string', emit: substring }],
  [
    'string.len',
    { parameters: ['string'], result: 'number', emit: (_region, [text]) => `${receiver(text)}.length` },
  ],
  ['buffer.len', onBits(['any'], bufferLength)],
  bufferRead('i8', 'Int8', 1),
  bufferRead('u8', 'Uint8', 1),
  bufferRead('i16', 'Int16', 2),
  bufferRead('u16', 'Uint16', 2),
  bufferRead('i32', 'Int32', 4),
  bufferRead('u32', 'Uint32', 4),
  bufferRead('f32', 'Float32', 4),
  bufferRead('f64', 'Float64', 8),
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
      ? new Array<Parameter>(count).fill(recipe.parameters)
      : recipe.parameters;
  return { ...recipe, parameters, path, builtin };
}
