// What the two roles need of a byte stream, such as a child process's pipes or this process's own.
// Invariant: a role has at most one read and one write under way, so waiting on either is back-pressure.

export interface Transport {
  /**
   * The next bytes, or `undefined` once the peer has gone. They must stay as they are until the next call.
   * For a child process, "gone" is its exit: one that merely closes its output still gets its events.
   */
  read(): Promise<Uint8Array | undefined>;
  /** Resolves to true when the stream can take more, and to false if the peer has gone (EPIPE). */
  write(bytes: Uint8Array): Promise<boolean>;
  /** Ends both directions. It is called once; after a failure, a read or a write may still be under way. */
  close(): void;
}
