// The API that the playground serves to its scripts. Its forecasts are made up, and it uses no network.
import type { ApiDefinition } from 'raffia';

const CITIES = new Map([
  ['Oslo', { sky: 'snow', degrees: -3, latencyMs: 420 }],
  ['Lima', { sky: 'fog', degrees: 19, latencyMs: 250 }],
  ['Nairobi', { sky: 'sun', degrees: 26, latencyMs: 640 }],
  ['Perth', { sky: 'sun', degrees: 31, latencyMs: 330 }],
  ['Kyoto', { sky: 'rain', degrees: 9, latencyMs: 510 }],
  ['Quito', { sky: 'cloud', degrees: 14, latencyMs: 200 }],
  ['Dakar', { sky: 'wind', degrees: 27, latencyMs: 380 }],
  ['Tromsø', { sky: 'dark', degrees: -8, latencyMs: 290 }],
]);

function delay(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds);
    signal.addEventListener('abort', () => {
      clearTimeout(timer);
      reject(signal.reason);
    });
  });
}

export const weather: ApiDefinition = {
  description: 'Made-up forecasts, from a slow service that takes four requests at a time.',
  concurrency: 4,
  ops: {
    cities: {
      description: 'The `names` of the cities that have a forecast.',
      handler: () => ({ names: [...CITIES.keys()] }),
    },
    forecast: {
      description: 'The `sky` and the `degrees` in one city.',
      required: ['city'],
      async handler({ city }, { signal }) {
        const forecast = CITIES.get(city);
        if (forecast === undefined) throw new Error(`there is no forecast for ${city}`);
        await delay(forecast.latencyMs, signal);
        return { sky: forecast.sky, degrees: forecast.degrees };
      },
    },
  },
};
