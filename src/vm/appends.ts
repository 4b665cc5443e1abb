// Recognizes a loop that appends to a huge string, which would be quadratic if each result were copied at once.
// It goes by lengths alone, since comparing two strings would copy them.
// Invariant: the string is still copied each time that it has grown by an eighth, where the memory can be refused.

/** A few appends, as of a header and a footer, are not worth the short stride that unread strings bring. */
const MIN_STREAK = 16;
/** So that the pieces which V8 keeps apart never take more room than the string. */
const BYTES_PER_PIECE = 32;

export class Appends {
  /** The length of the longest string whose copy was put off. */
  longestUnread = 0;
  #length = 0;
  #streak = 0;
  #bytesUntilCopy = 0;

  /** Is told the length of each huge result of a join, and says whether its copy can be put off. */
  putsOff(length: number): boolean {
    const growth = length - this.#length;
    this.#length = length;
    this.#streak = growth > 0 && growth < length / 8 ? this.#streak + 1 : 0;
    if (this.#streak < MIN_STREAK || (this.#bytesUntilCopy -= growth + BYTES_PER_PIECE) < 0) {
      this.#bytesUntilCopy = length / 8;
      return false;
    }
    this.longestUnread = Math.max(this.longestUnread, length);
    return true;
  }
}
