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

/** Towards the twelve edges of a cube, four of them twice. */
const GRADIENT_X = new Int8Array([1, -1, 1, -1, 1, -1, 1, -1, 0, 0, 0, 0, 1, 0, -1, 0]);
const GRADIENT_Y = new Int8Array([1, 1, -1, -1, 0, 0, 0, 0, 1, -1, 1, -1, 1, -1, 1, -1]);
const GRADIENT_Z = new Int8Array([0, 0, 0, 0, 1, 1, -1, -1, 1, 1, -1, -1, 0, 1, 0, -1]);

/** 6t^5 - 15t^4 + 10t^3 */
function fade(t: number): number {
  return fround(fround(fround(t * t) * t) * fround(fround(t * fround(fround(t * 6) - 15)) + 10));
}

/** What each corner of the cell contributes. Bit 0 of an index is its side in x, 1 in y, and 2 in z. */
const corners = new Float32Array(8);
const offsets = new Float32Array(3);

function hash(index: number): number {
  return PERMUTATION[index & 0xff];
}

/** Returns the cell that a coordinate lies in, and notes its offset there. */
function locate(axis: number, coordinate: number): number {
  const cell = floor(fround(coordinate));
  offsets[axis] = fround(coordinate) - cell;
  return cell & 0xff;
}

export function perlinNoise(x: number, y: number, z: number): number {
  const cellX = locate(0, x);
  const cellY = locate(1, y);
  const cellZ = locate(2, z);
  for (let corner = 0; corner < 8; corner++) {
    const sideX = corner & 1;
    const sideY = (corner >> 1) & 1;
    const sideZ = corner >> 2;
    const gradient = hash(hash(hash(cellX + sideX) + cellY + sideY) + cellZ + sideZ) & 15;
    const alongX = GRADIENT_X[gradient] * fround(offsets[0] - sideX);
    const alongY = GRADIENT_Y[gradient] * fround(offsets[1] - sideY);
    corners[corner] = fround(alongX + alongY) + GRADIENT_Z[gradient] * fround(offsets[2] - sideZ);
  }
  // Each axis in turn blends the corners in pairs.
  for (let axis = 0; axis < 3; axis++) {
    const weight = fade(offsets[axis]);
    for (let pair = 0; pair < 4 >> axis; pair++) {
      corners[pair] = corners[pair * 2] + fround(weight * fround(corners[pair * 2 + 1] - corners[pair * 2]));
    }
  }
  return corners[0];
}
