// Lets any number of tasks run together, or one alone.
// Invariant: a task starts after every earlier one that it cannot run with has ended.

export class SharedLock {
  private lastAlone: Promise<unknown> = Promise.resolve();
  private readonly sharing = new Set<Promise<unknown>>();

  together<T>(task: () => Promise<T>): Promise<T> {
    const result = this.lastAlone.then(task);
    const forget = (): unknown => this.sharing.delete(ended);
    const ended: Promise<unknown> = result.then(forget, forget);
    this.sharing.add(ended);
    return result;
  }

  alone<T>(task: () => Promise<T>): Promise<T> {
    const result = Promise.all([this.lastAlone, ...this.sharing]).then(task);
    this.sharing.clear();
    this.lastAlone = Promise.allSettled([result]).then(() => {});
    return result;
  }
}
