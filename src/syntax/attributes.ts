// Checks the attributes of a function. None of them changes what it does.

import type { Expression } from './ast.js';

const KNOWN_ATTRIBUTES = ['checked', 'deprecated', 'native'];

function isLiteral(expression: Expression): boolean {
  if (expression.kind !== 'table') return expression.kind === 'constant';
  return expression.items.every(({ key, value }) => (!key || key.kind === 'constant') && isLiteral(value));
}

function findDeprecationFault(args: Expression[]): string | undefined {
  if (args.length === 0) return undefined;
  if (args.length > 1) return '@deprecated can be parametrized only by 1 argument';
  if (args[0].kind !== 'table') return 'Unknown argument type for @deprecated';
  for (const { key, value } of args[0].items) {
    if (key?.kind !== 'constant') {
      return "Only constants keys 'use' and 'reason' are allowed for @deprecated attribute";
    }
    if (key.value !== 'use' && key.value !== 'reason') {
      return `Unknown argument '${key.value}' for @deprecated. Only string constants for 'use' and 'reason' are allowed`;
    }
    if (value.kind !== 'constant' || typeof value.value !== 'string') {
      return `Only constant string allowed as value for '${key.value}'`;
    }
  }
  return undefined;
}

/** Gives the message for what is wrong with an attribute, if anything is. */
export function findAttributeFault(name: string, args: Expression[], earlier: string[]): string | undefined {
  if (!args.every(isLiteral)) return 'Only literals can be passed as arguments for attributes';
  if (name === '') return 'Attribute name is missing';
  if (!KNOWN_ATTRIBUTES.includes(name)) return `Invalid attribute '@${name}'`;
  if (earlier.includes(name)) return `Cannot duplicate attribute '@${name}'`;
  return name === 'deprecated' ? findDeprecationFault(args) : undefined;
}
