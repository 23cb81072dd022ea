import { crc32 } from "../crc32.js";

/** The signature and the header chunk, which open every PNG file. */
const HEADER_LENGTH = 33;
const INCHES_IN_A_METRE = 1 / 0.0254;

/**
 * Records a picture's resolution, which a canvas leaves out. Word sizes the picture by it, and
 * journals check it.
 * @param {Blob} png
 * @param {number} dotsPerInch
 */
export function withResolution(png, dotsPerInch) {
  const chunk = new Uint8Array(21);
  const fields = new DataView(chunk.buffer);
  fields.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  for (const offset of [8, 12])
    fields.setUint32(offset, Math.round(dotsPerInch * INCHES_IN_A_METRE));
  fields.setUint8(16, 1); // The unit is the metre.
  fields.setUint32(17, crc32(chunk.subarray(4, 17)));
  return new Blob([png.slice(0, HEADER_LENGTH), chunk, png.slice(HEADER_LENGTH)]);
}
