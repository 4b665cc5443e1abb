// The form of a function that runs when it is called: an ordinary JavaScript function.
import { CLOSURE_PREFIX } from '../../vm/closure.js';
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

/** A function that makes closures. Each captures only what it uses, by value or in a box. */
export function emitMaker(lowered: LoweredFunction): string {
  const name = CLOSURE_PREFIX + lowered.lines[0];
  const parameters = [
    'call',
    ...range(0, lowered.parameterCount, slotName),
    ...(lowered.isVararg ? ['...varargs'] : []),
  ];
  const body = directBody(lowered, [`self = ${name}`], true);
  return `(${['env', ...lowered.upvalues].join(', ')}) => function ${name}(${parameters.join(', ')}) {\n${body}}`;
}

/** The slow path of a fused expression. It runs on behalf of the closure `self`. */
export function emitOutlined(lowered: LoweredFunction): string {
  const parameters = ['call', 'self', 'env', ...range(0, lowered.parameterCount, slotName)];
  return `function slow$${lowered.lines[0]}(${parameters.join(', ')}) {\n${directBody(lowered, [], false)}}`;
}
