// Carries messages both ways over a transport, for either role.
// Invariant: frames go out whole and in order, and what waits to go out never passes MAX_UNSENT_BYTES.

import { messageOf } from '../events/errors.js';
import { Output } from '../llsd/output.js';
import { LeapError } from './error.js';
import { FrameReader, MAX_FRAME_BYTES, writeFrame } from './frames.js';
import { decodeMessage, type Message } from './messages.js';
import type { Transport } from './transport.js';

/** With more than this unsent, those who can wait are made to. */
export const CONGESTED_BYTES = 16 * 1024 * 1024;
/** Events come also from those who cannot wait. Past this the connection ends. */
export const MAX_UNSENT_BYTES = 2 * MAX_FRAME_BYTES;

export interface ChannelOwner {
  /** Nothing more is read until the promise, if any, resolves. */
  receive(message: Message, size: number): Promise<void> | undefined;
  /** Called at most once, when nothing more will be received. After an error nothing is sent either. */
  inputEnded(error?: LeapError): void;
  /** The peer takes no more. What it had sent is still received. */
  outputEnded(): void;
  /** Reports a failure to write that came too late for `inputEnded`. */
  warn(message: string): void;
}

export class Channel {
  private isReading = true;
  private isWritable = true;
  private isTransportOpen = true;
  /** The frames that wait for the write under way. They go out together, in one write. */
  private queued: Output | undefined;
  private bytesInFlight = 0;
  /** Resolves when nothing is left to write. */
  private writing: Promise<void> | undefined;

  constructor(
    private readonly transport: Transport,
    private readonly owner: ChannelOwner,
  ) {
    // Not at once: the owner does not have its channel yet.
    queueMicrotask(() => void this.readAll());
  }

  /** Whether what is sent now can still reach the peer. */
  get canSend(): boolean {
    return this.isWritable;
  }

  /** While the peer is far behind in reading, a promise for when it has caught up or gone. */
  get congestion(): Promise<void> | undefined {
    return this.isWritable && this.unsentBytes > CONGESTED_BYTES ? this.writing : undefined;
  }

  private get unsentBytes(): number {
    return this.bytesInFlight + (this.queued?.length ?? 0);
  }

  send(payload: Uint8Array): void {
    if (!this.isWritable) return;
    if (this.unsentBytes + payload.length > MAX_UNSENT_BYTES) {
      return this.fail(new LeapError(`the peer does not read: over ${MAX_UNSENT_BYTES} bytes are unsent`));
    }
    writeFrame((this.queued ??= new Output(Infinity)), payload);
    this.writing ??= this.writeAll();
  }

  /** Stops reading, finishes writing, then closes the transport. It waits for as long as the peer stalls. */
  async close(): Promise<void> {
    this.isWritable = false;
    this.endInput();
    if (this.isTransportOpen) await this.writing;
    this.closeTransport();
  }

  private async readAll(): Promise<void> {
    const frames = new FrameReader();
    try {
      while (this.isReading) {
        const chunk = await this.transport.read();
        if (chunk === undefined) {
          frames.end();
          return this.endInput();
        }
        for (const payload of frames.read(chunk)) {
          if (!this.isReading) return;
          const pause = this.owner.receive(decodeMessage(payload, frames.count), payload.length);
          if (pause) await pause;
        }
      }
    } catch (error) {
      // Closing a transport may well fail the read that was under way.
      if (this.isReading) this.fail(error);
    }
  }

  private async writeAll(): Promise<void> {
    // Lets the frames of this turn gather, and keeps a transport's failure out of the sender's stack.
    await undefined;
    try {
      while (this.queued) {
        const bytes = this.queued.finish();
        this.queued = undefined;
        this.bytesInFlight = bytes.length;
        if (await this.transport.write(bytes)) continue;
        this.dropOutput();
        this.owner.outputEnded();
      }
    } catch (error) {
      this.fail(error);
    }
    this.bytesInFlight = 0;
    this.writing = undefined;
  }

  private fail(cause: unknown): void {
    if (!this.isReading && this.isTransportOpen) this.owner.warn(messageOf(cause));
    this.dropOutput();
    this.endInput(cause instanceof LeapError ? cause : new LeapError(messageOf(cause), { cause }));
    this.closeTransport();
  }

  private dropOutput(): void {
    this.isWritable = false;
    this.queued = undefined;
  }

  private endInput(error?: LeapError): void {
    if (!this.isReading) return;
    this.isReading = false;
    this.owner.inputEnded(error);
  }

  private closeTransport(): void {
    if (!this.isTransportOpen) return;
    this.isTransportOpen = false;
    this.transport.close();
  }
}
