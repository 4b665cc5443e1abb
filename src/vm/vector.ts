// Three 32-bit floats. Invariant: whoever calls the constructor has rounded them, and `of` does that.
// The constructor is then so short that V8 always inlines it.
const { fround } = Math;

export class Vector {
  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
  ) {}

  static of(x: number, y: number, z: number): Vector {
    return new Vector(fround(x), fround(y), fround(z));
  }

  get type(): 'vector' {
    return 'vector';
  }
}

// If the first vector held whole numbers, V8 would lay the fields out for those, and then have to change that.
Vector.of(0.5, 0.5, 0.5);
