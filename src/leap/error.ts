// The error of the LEAP layer: a peer broke the protocol, a limit was passed, or a value cannot be sent.

export class LeapError extends Error {
  override readonly name = 'LeapError';
}
