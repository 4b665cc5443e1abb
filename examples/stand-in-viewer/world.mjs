// A very small world: an avatar that can be moved, and people who chat. Its APIs are made up.
export default function register(runtime) {
  let position = [128, 128, 20];
  const guests = ['Ann', 'Bob'];

  runtime.api('Avatar', {
    description: 'The avatar of the user.',
    ops: {
      getPosition: () => ({ position }),
      teleport: {
        required: { position: [0, 0, 0] },
        handler: (request) => {
          position = request.position;
          const from = guests.shift();
          if (from) runtime.pumps.post('NearbyChat', { from, text: 'hello!' });
        },
      },
      say: { required: ['text'], handler: ({ text }) => console.log(`[chat] You: ${text}`) },
    },
  });
  runtime.pumps.obtain('NearbyChat').listen('window', ({ from, text }) => {
    console.log(`[chat] ${from}: ${text}`);
  });
}
