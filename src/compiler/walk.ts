// Visits every statement and expression of a tree, in source order.
import type { Expression, Statement } from '../syntax/ast.js';

export type SyntaxNode = Statement | Expression;

/** Calls `visit` on each node after its children. */
export function walk(roots: readonly SyntaxNode[], visit: (node: SyntaxNode) => void): void {
  const each = (nodes: readonly SyntaxNode[]): void => {
    // Not `for...of`, which allocates at each step until V8 has warmed up.
    for (let index = 0; index < nodes.length; index++) one(nodes[index]);
  };
  const one = (node: SyntaxNode | undefined): void => {
    if (node === undefined) return;
    children(node);
    visit(node);
  };
  const children = (node: SyntaxNode): void => {
    switch (node.kind) {
      case 'function':
      case 'do':
        return each(node.body);
      case 'index':
        one(node.object);
        return one(node.key);
      case 'call':
        one(node.callee);
        return each(node.args);
      case 'method':
        one(node.object);
        return each(node.args);
      case 'unary':
        return one(node.operand);
      case 'binary':
        one(node.left);
        return one(node.right);
      case 'group':
        return one(node.inner);
      case 'ifExpression':
        return each([node.condition, node.then, node.otherwise]);
      case 'interpolation':
      case 'declare':
      case 'return':
        return each(node.values);
      case 'table':
        for (const { key, value } of node.items) {
          one(key);
          one(value);
        }
        return;
      case 'localFunction':
        return one(node.value);
      case 'assign':
        each(node.targets);
        return each(node.values);
      case 'compound':
        one(node.target);
        return one(node.value);
      case 'if':
        for (const { condition, body } of node.branches) {
          one(condition);
          each(body);
        }
        return each(node.otherwise ?? []);
      case 'while':
        one(node.condition);
        return each(node.body);
      case 'repeat':
        each(node.body);
        return one(node.condition);
      case 'numericFor':
        one(node.start);
        one(node.limit);
        one(node.step);
        return each(node.body);
      case 'genericFor':
        each(node.values);
        return each(node.body);
    }
  };
  each(roots);
}
