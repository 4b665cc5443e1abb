// Three 32-bit floats. They are kept as integers, since V8 would allocate a box for each double.
// Invariant: the constructor, the getters and `floatBits` are so short that V8 always inlines them.

const FLOAT = new Float32Array(1);
const BITS = new Int32Array(FLOAT.buffer);

/** Rounds a component, and gives it the form that the constructor takes. */
export function floatBits(component: number): number {
  FLOAT[0] = component;
  return BITS[0];
}

export class Vector {
  constructor(
    private readonly xBits: number,
    private readonly yBits: number,
    private readonly zBits: number,
  ) {}

  static of(x: number, y: number, z: number): Vector {
    return new Vector(floatBits(x), floatBits(y), floatBits(z));
  }

  get x(): number {
    BITS[0] = this.xBits;
    return FLOAT[0];
  }

  get y(): number {
    BITS[0] = this.yBits;
    return FLOAT[0];
  }

  get z(): number {
    BITS[0] = this.zBits;
    return FLOAT[0];
  }

  get type(): 'vector' {
    return 'vector';
  }
}
