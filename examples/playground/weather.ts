// The API that the playground serves to its scripts. Its forecasts are made up, and it uses no network.
import type { ApiDefinition } from 'raffia';

const CITIES = new Map([
  ['Oslo', { sky: 'snow', degrees: -3, latency: 0.42 }],
  ['Lima', { sky: 'fog', degrees: 19, latency: 0.25 }],
  ['Nairobi', { sky: 'sun', degrees: 26, latency: 0.64 }],
  ['Perth', { sky: 'sun', degrees: 31, latency: 0.33 }],
  ['Kyoto', { sky: 'rain', degrees: 9, latency: 0.51 }],
  ['Quito', { sky: 'cloud', degrees: 14, latency: 0.2 }],
  ['Dakar', { sky: 'wind', degrees: 27, latency: 0.38 }],
  ['Tromsø', { sky: 'dark', degrees: -8, latency: 0.29 }],
]);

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
      async handler({ city }, { sleep }) {
        const forecast = CITIES.get(city);
        if (forecast === undefined) throw new Error(`there is no forecast for ${city}`);
        await sleep(forecast.latency);
        return { sky: forecast.sky, degrees: forecast.degrees };
      },
    },
  },
};
