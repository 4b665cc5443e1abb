// The tests that need more than Node: a browser, a server, or a packed copy of the project.
import { defineConfig } from 'vitest/config';
import { vitePlugin } from '../../tools/lib-scripts.mjs';

export default defineConfig({
  plugins: [vitePlugin],
  test: {
    include: ['test/integration/**/*.test.ts'],
    // Packing rebuilds dist/, which the others read.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 600_000,
  },
});
