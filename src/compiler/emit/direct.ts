// The form of a function that runs when it is called: an ordinary JavaScript function.
import { CLOSURE_PREFIX, type Prototype } from '../../vm/closure.js';
import { slotName, type LoweredFunction } from '../ir.js';
import { range, Writer } from './writer.js';

function directBody(lowered: LoweredFunction, declarations: string[], checksRoom: boolean): string {
  const writer = new Writer(lowered);
  const timeCheck = `(registers.fuel -= ${lowered.entryFuel}) < 0 && refuel(next)`;
  const checks = [...(checksRoom ? ['next < 0'] : []), ...(lowered.entryFuel > 0 ? [timeCheck] : [])];
  if (checks.length > 0)
    writer.line(
      `if (${checks.join(' || ')}) ${writer.unwindFrom({ id: 0, height: lowered.parameterCount })}`,
    );
  writer.structured(lowered.body);
  return writer.finish([
    ...declarations,
    'at = 0',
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
export function emitMaker(lowered: LoweredFunction, isDeferred: boolean): string {
  const name = CLOSURE_PREFIX + lowered.lines[0];
  const captured = [...(isDeferred ? ['self'] : []), 'env', ...lowered.upvalues];
  const body = directBody(lowered, isDeferred ? [] : [`self = ${name}`], true);
  return `(${captured.join(', ')}) => function ${name}(${parameterList(lowered.parameterCount, lowered.isVararg)}) {\n${body}}`;
}

/** A function that makes stubs, each of which gets its body at its first call. V8 inlines a stub away. */
export function emitStubMaker({ line, parameterCount, isVararg }: Prototype): string {
  const parameters = parameterList(parameterCount, isVararg);
  return `(...captured) => {
  var body = (...args) => (body = routine.makeBody(self, ...captured))(...args);
  var self = function ${CLOSURE_PREFIX}${line}(${parameters}) { return body(${parameters}); };
  return self;
}`;
}

/** The slow path of a fused expression. It runs on behalf of the closure `self`. */
export function emitOutlined(lowered: LoweredFunction): string {
  const parameters = ['call', 'self', 'env', ...range(0, lowered.parameterCount, slotName)];
  return `function slow$${lowered.lines[0]}(${parameters.join(', ')}) {\n${directBody(lowered, [], false)}}`;
}
