// Type-checked by api.test.ts, never run.
import { EventHub } from '../../src/events/index.js';

declare function fetchForecast(city: string, signal: AbortSignal): Promise<{ rain: number }>;

new EventHub().api('Weather', {
  description: 'Forecasts by city.',
  concurrency: 4,
  ops: {
    forecast: {
      description: 'The forecast for one city.',
      required: ['city'],
      handler: async ({ city }, { signal }) => fetchForecast(city, signal),
    },
    version: () => 3,
    annotated: ({ city }: { city: string }) => city.length,
    add: { positional: ['real', 'real'], handler: ([a, b]: [number, number]) => a + b },
    greet: { named: { name: 'string' }, defaults: ['you'], handler: ({ name }) => `hi ${name}` },
    async *count({ upTo }, { sleep }) {
      yield await sleep(upTo);
    },
    // @ts-expect-error: two styles at once
    mixed: { positional: 1, named: ['a'], handler: () => {} },
    // @ts-expect-error: no such member of the context
    misspelt: (_, { singal }) => singal,
  },
});
