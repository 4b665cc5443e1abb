import js from '@eslint/js';
import globals from 'globals';
import { builtinModules } from 'node:module';
import typescript from 'typescript-eslint';

// Each layer, with the layers that it may import.
const CORE = ['syntax', 'vm', 'compiler', 'stdlib', 'events'];
const LAYERS = {
  syntax: [],
  vm: [],
  compiler: ['syntax', 'vm'],
  stdlib: ['vm'],
  events: [],
  llsd: [],
  leap: ['llsd', 'events'],
  script: CORE,
  node: [...CORE, 'script', 'leap', 'llsd'],
  cli: [...CORE, 'script', 'leap', 'llsd', 'node'],
};
const NODE_LAYERS = ['node', 'cli'];

function layerRules([layer, allowed]) {
  const forbidden = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `Imports point one way: ${layer} must not know ${other}.`,
  }));
  const isPortable = !NODE_LAYERS.includes(layer);
  const message = 'Only src/node and src/cli may use Node built-ins.';
  if (isPortable) patterns.push({ regex: `^(node:|(${builtinModules.join('|')})$)`, message });
  const nodeGlobals = isPortable ? ['process', 'Buffer', 'require', '__dirname'] : [];
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...nodeGlobals.map((name) => ({ name, message }))],
    },
  };
}

export default typescript.config(
  { ignores: ['**/dist', '**/node_modules'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  { files: ['src/**'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  {
    files: ['src/script/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ":matches(PropertyDefinition, AssignmentExpression[left.type='MemberExpression']) > :function",
          message:
            'V8 allocates this closure as old, so it keeps an ended script until the next full collection.',
        },
      ],
    },
  },
  ...Object.entries(LAYERS).map(layerRules),
);
