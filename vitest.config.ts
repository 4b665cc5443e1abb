import { defineConfig } from 'vitest/config';
import { vitePlugin } from './tools/lib-scripts.mjs';

export default defineConfig({
  plugins: [vitePlugin],
  test: { include: ['test/**/*.test.ts'], exclude: ['test/integration/**'], testTimeout: 60_000 },
});
