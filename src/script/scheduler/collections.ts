// Two collections for the paths that every request and every host call takes.
// A `Map` or a `Set` would do, but V8 rebuilds one each time it becomes empty, which was a fifth of a request.

interface Link<T> {
  readonly item: T;
  next: Link<T> | undefined;
}

export class Fifo<T> {
  size = 0;
  private first: Link<T> | undefined = undefined;
  private last: Link<T> | undefined = undefined;

  push(item: T): void {
    const link = { item, next: undefined };
    if (this.last === undefined) this.first = link;
    else this.last.next = link;
    this.last = link;
    this.size++;
  }

  shift(): T | undefined {
    const link = this.first;
    if (link === undefined) return undefined;
    this.first = link.next;
    // Or a dead link in the old generation would keep all later ones from being collected young.
    link.next = undefined;
    if (--this.size === 0) this.last = undefined;
    return link.item;
  }

  clear(): void {
    this.first = this.last = undefined;
    this.size = 0;
  }
}

/** Items by their ids, which count up. */
export class IdTable<T extends { readonly id: number }> {
  size = 0;
  /** Its length is a power of two. */
  private buckets = new Array<Link<T> | undefined>(4).fill(undefined);

  get(id: number): T | undefined {
    let link = this.buckets[id & (this.buckets.length - 1)];
    while (link !== undefined && link.item.id !== id) link = link.next;
    return link?.item;
  }

  add(item: T): void {
    if (this.size === this.buckets.length) this.grow();
    const index = item.id & (this.buckets.length - 1);
    this.buckets[index] = { item, next: this.buckets[index] };
    this.size++;
  }

  /** Returns whether it was there. */
  delete(item: T): boolean {
    const index = item.id & (this.buckets.length - 1);
    let previous: Link<T> | undefined;
    for (let link = this.buckets[index]; link !== undefined; previous = link, link = link.next) {
      if (link.item !== item) continue;
      if (previous === undefined) this.buckets[index] = link.next;
      else previous.next = link.next;
      this.size--;
      return true;
    }
    return false;
  }

  list(): T[] {
    const items: T[] = [];
    for (let link of this.buckets) for (; link !== undefined; link = link.next) items.push(link.item);
    return items;
  }

  private grow(): void {
    const items = this.list();
    this.buckets = new Array<Link<T> | undefined>(this.buckets.length * 2).fill(undefined);
    this.size = 0;
    for (const item of items) this.add(item);
  }
}
