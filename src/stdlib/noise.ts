// Ken Perlin's improved noise, for `math.noise`.
// Invariant: every operation is rounded to 32 bits, so that the result is the reference's to the last bit.

const { floor, fround } = Math;

/** Perlin's permutation: 151, 160, 137, and so on. As a list of numbers it compresses badly. */
const PERMUTATION_BASE64 =
  'l6CJW1oPgw3JX2A1wukH4YwkZx5FjghjJfAVChe+BpT3eOpLABrFPl7828t1IwsgObEhWO2VOFeuFH2Iq6hEr0' +
  'qlR4aLMBumTZKe51Nv5Xo804Xm3GlcKTcu9Sj0Zo82QRk/oQHYUEnRTIS70FkSqcjEh4J0vJ9WpGRtxq26A0A0' +
  '2eL6fHsFyiaTdn7/UlXUz8474y8QOhG2vRwq37eq1Xf4mAIsmqNG3Zllm6crrAmBFif9E2Jsbk9x4OiyuXBo2v' +
  'Zh5Psi8sHu0pAMv7Oi8VEzkev5Du9rMcDWH7XHap24VMywc3kyLX8Elv6K7M1d3nJDHRhI842Aw05C1z2ctA==';
/** Filled at the first call. */
const PERMUTATION = new Uint8Array(256);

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
  if (permutation[0] === 0)
    permutation.set(Array.from(atob(PERMUTATION_BASE64), (byte) => byte.charCodeAt(0)));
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
