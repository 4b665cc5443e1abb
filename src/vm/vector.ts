// Three 32-bit floats. They are kept as integers, since V8 would allocate a box for each double.
//
// The operators read their operands with `beside`, not with the getters: that would be six calls for each,
// and V8 stops inlining long before an expression's end.

const FLOATS = new Float32Array(6);
const BITS = new Int32Array(FLOATS.buffer);

export class Vector {
  private readonly xBits: number;
  private readonly yBits: number;
  private readonly zBits: number;

  /** Rounds the components. */
  constructor(x: number, y: number, z: number) {
    const floats = FLOATS;
    const bits = BITS;
    floats[0] = x;
    floats[1] = y;
    floats[2] = z;
    this.xBits = bits[0];
    this.yBits = bits[1];
    this.zBits = bits[2];
  }

  get x(): number {
    BITS[0] = this.xBits;
    return FLOATS[0];
  }

  get y(): number {
    BITS[1] = this.yBits;
    return FLOATS[1];
  }

  get z(): number {
    BITS[2] = this.zBits;
    return FLOATS[2];
  }

  get type(): 'vector' {
    return 'vector';
  }

  /** This vector's components and then the other's, until the next vector is made or read. */
  beside(other: Vector): Float32Array {
    const bits = BITS;
    bits[0] = this.xBits;
    bits[1] = this.yBits;
    bits[2] = this.zBits;
    bits[3] = other.xBits;
    bits[4] = other.yBits;
    bits[5] = other.zBits;
    return FLOATS;
  }
}
