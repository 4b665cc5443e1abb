// The host of bot.luau: a chat room in which a short conversation is played once the bot has joined.
const CONVERSATION = [
  { from: 'ann', text: '!ping' },
  { from: 'ann', text: '!remind 1 tea' },
  { from: 'bob', text: 'nice bot' },
  { from: 'bob', text: '!quit' },
];

export default function register(runtime) {
  const chat = runtime.pumps.obtain('Chat');
  chat.listen('screen', ({ from, text }) => console.log(`<${from}> ${text}`));

  runtime.api('Room', {
    description: 'A chat room. What is said in it is posted on the pump Chat.',
    ops: {
      say: { required: ['from', 'text'], handler: ({ from, text }) => void chat.post({ from, text }) },
      join: () => {
        const { clock } = runtime;
        CONVERSATION.forEach((message, turn) => {
          clock.setTimerAt(clock.now() + (turn + 1) / 10, () => chat.post(message));
        });
      },
    },
  });
}
