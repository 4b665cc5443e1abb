// Ken Perlin's improved noise, for `math.noise`.
// Invariant: every operation is rounded to 32 bits, so that the result is the reference's to the last bit.

const { floor, fround } = Math;

/** Perlin's permutation. */
const PERMUTATION = new Uint8Array([
  151, 160, 137, 91, 90, 15, 131, 13, 201, 95, 96, 53, 194, 233, 7, 225, 140, 36, 103, 30, 69, 142, 8, 99, 37,
  240, 21, 10, 23, 190, 6, 148, 247, 120, 234, 75, 0, 26, 197, 62, 94, 252, 219, 203, 117, 35, 11, 32, 57,
  177, 33, 88, 237, 149, 56, 87, 174, 20, 125, 136, 171, 168, 68, 175, 74, 165, 71, 134, 139, 48, 27, 166, 77,
  146, 158, 231, 83, 111, 229, 122, 60, 211, 133, 230, 220, 105, 92, 41, 55, 46, 245, 40, 244, 102, 143, 54,
  65, 25, 63, 161, 1, 216, 80, 73, 209, 76, 132, 187, 208, 89, 18, 169, 200, 196, 135, 130, 116, 188, 159, 86,
  164, 100, 109, 198, 173, 186, 3, 64, 52, 217, 226, 250, 124, 123, 5, 202, 38, 147, 118, 126, 255, 82, 85,
  212, 207, 206, 59, 227, 47, 16, 58, 17, 182, 189, 28, 42, 223, 183, 170, 213, 119, 248, 152, 2, 44, 154,
  163, 70, 221, 153, 101, 155, 167, 43, 172, 9, 129, 22, 39, 253, 19, 98, 108, 110, 79, 113, 224, 232, 178,
  185, 112, 104, 218, 246, 97, 228, 251, 34, 242, 193, 238, 210, 144, 12, 191, 179, 162, 241, 81, 51, 145,
  235, 249, 14, 239, 107, 49, 192, 214, 31, 181, 199, 106, 157, 184, 84, 204, 176, 115, 121, 50, 45, 127, 4,
  150, 254, 138, 236, 205, 93, 222, 114, 67, 29, 24, 72, 243, 141, 128, 195, 78, 66, 215, 61, 156, 180,
]);

/** Towards the twelve edges of a cube, four of them twice. Each row is x, y, z and a filler. */
const GRADIENTS = new Float32Array([
  1, 1, 0, 0, -1, 1, 0, 0, 1, -1, 0, 0, -1, -1, 0, 0, 1, 0, 1, 0, -1, 0, 1, 0, 1, 0, -1, 0, -1, 0, -1, 0, 0,
  1, 1, 0, 0, -1, 1, 0, 0, 1, -1, 0, 0, -1, -1, 0, 1, 1, 0, 0, 0, -1, 1, 0, -1, 1, 0, 0, 0, -1, -1, 0,
]);

/** 6t^5 - 15t^4 + 10t^3 */
function fade(t: number): number {
  return fround(fround(fround(t * t) * t) * fround(fround(t * fround(fround(t * 6) - 15)) + 10));
}

/** What each corner of the cell contributes. Bit 0 of an index is its side in x, 1 in y, and 2 in z. */
const CORNERS = new Float32Array(8);

export function perlinNoise(atX: number, atY: number, atZ: number): number {
  // In locals, so that V8 checks each array once. A helper for a corner would be more than it inlines.
  const permutation = PERMUTATION;
  const gradients = GRADIENTS;
  const corners = CORNERS;
  const cellX = floor(fround(atX));
  const cellY = floor(fround(atY));
  const cellZ = floor(fround(atZ));
  const x = fround(fround(atX) - cellX);
  const y = fround(fround(atY) - cellY);
  const z = fround(fround(atZ) - cellZ);
  for (let side = 0; side < 4; side++) {
    const sideX = side & 1;
    const sideY = side >> 1;
    const column =
      permutation[(permutation[((cellX & 0xff) + sideX) & 0xff] + (cellY & 0xff) + sideY) & 0xff] +
      (cellZ & 0xff);
    const near = (permutation[column & 0xff] & 15) * 4;
    const far = (permutation[(column + 1) & 0xff] & 15) * 4;
    const fromX = fround(x - sideX);
    const fromY = fround(y - sideY);
    corners[side] = fround(gradients[near] * fromX + gradients[near + 1] * fromY) + gradients[near + 2] * z;
    corners[side + 4] =
      fround(gradients[far] * fromX + gradients[far + 1] * fromY) + gradients[far + 2] * fround(z - 1);
  }
  const u = fade(x);
  const v = fade(y);
  const nearFace = blend(v, blend(u, corners[0], corners[1]), blend(u, corners[2], corners[3]));
  const farFace = blend(v, blend(u, corners[4], corners[5]), blend(u, corners[6], corners[7]));
  return blend(fade(z), nearFace, farFace);
}

function blend(weight: number, from: number, to: number): number {
  return fround(from + fround(weight * fround(to - from)));
}
