// Recognizes a loop that appends to a huge string, which would be quadratic if each result were copied at once.
// It goes by lengths alone, since comparing two strings would copy them.
// Invariant: the string is still copied each time that it has grown by an eighth, where the memory can be refused.

/** A few appends, as of a header and a footer, are not worth the short stride that unread strings bring. */
const MIN_STREAK = 16;
/** How much of its length a string may gain in one append, and between two copies. */
const SMALL_SHARE = 1 / 8;
/** So that the pieces which V8 keeps apart never take more room than the string. */
const BYTES_PER_PIECE = 32;
/** How many strings a loop can append to in turns. */
const MAX_BUILDS = 4;

/** One string that may be growing. */
interface Build {
  length: number;
  streak: number;
  bytesUntilCopy: number;
}

export class Appends {
  /** The one that grew last comes first. */
  readonly #builds: Build[] = [];

  /** Is told the length of each huge result of a join, and says whether its copy can be put off. */
  putsOff(length: number): boolean {
    const build = this.#takeBuild(length) ?? { length, streak: 0, bytesUntilCopy: 0 };
    if (this.#builds.unshift(build) > MAX_BUILDS) this.#builds.pop();
    build.bytesUntilCopy -= length - build.length + BYTES_PER_PIECE;
    build.length = length;
    if (build.streak++ >= MIN_STREAK && build.bytesUntilCopy >= 0) return true;
    build.bytesUntilCopy = length * SMALL_SHARE;
    return false;
  }

  /** Removes the longest of those that are a little shorter. */
  #takeBuild(length: number): Build | undefined {
    const builds = this.#builds;
    let [found, foundLength] = [-1, length - length * SMALL_SHARE];
    builds.forEach((build, i) => {
      if (build.length < length && build.length > foundLength) [found, foundLength] = [i, build.length];
    });
    return found < 0 ? undefined : builds.splice(found, 1)[0];
  }
}
