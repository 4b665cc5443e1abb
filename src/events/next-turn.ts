// Runs a callback on a later turn of the event loop, without the minimum delay of `setTimeout`.
// Invariant: callbacks run in order, and no handle keeps the process alive once they have all run.

const waiting: (() => void)[] = [];
let channel: MessageChannel | undefined;

export function nextTurn(callback: () => void): void {
  if (typeof setImmediate === 'function') {
    setImmediate(callback);
    return;
  }
  channel ??= new MessageChannel();
  if (waiting.push(callback) === 1) channel.port1.onmessage = runOldest;
  channel.port2.postMessage(null);
}

function runOldest(): void {
  const callback = waiting.shift()!;
  // A port keeps its process alive for as long as it has a handler.
  if (waiting.length === 0) channel!.port1.onmessage = null;
  callback();
}
