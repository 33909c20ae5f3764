// Makes PNG files. Pictures of one seed look alike at any size, and those of two seeds do not.

import { crc32, deflateSync } from "node:zlib";

const CELLS = 6;

export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function picture(seed, width = 240, height = 160) {
  return png(width, height, [chunk("IDAT", pixels(seed, width, height))]);
}

/** Of one colour, given as red, green and blue. */
export function plainPicture(colour, side = 48) {
  const row = [0, ...Array(side).fill(colour).flat()];
  return png(side, side, [chunk("IDAT", deflateSync(Buffer.from(Array(side).fill(row).flat())))]);
}

/** An APNG of two frames. */
export function animation(seed, width = 96, height = 96) {
  const delay = Buffer.from([0, 1, 0, 2, 0, 0]);
  const frame = (number) => chunk("fcTL", words(number, width, height, 0, 0), delay);
  return png(width, height, [
    chunk("acTL", words(2, 0)),
    frame(0),
    chunk("IDAT", pixels(seed, width, height)),
    frame(1),
    chunk("fdAT", words(2), pixels(seed + 1, width, height)),
  ]);
}

/** What `setInputFiles` takes. */
export const pngFile = (name, buffer) => ({ name, mimeType: "image/png", buffer });

/** Random colours on a coarse grid, blended between its points. */
function pixels(seed, width, height) {
  const random = seededRandom(seed);
  const grid = Array.from({ length: (CELLS + 1) ** 2 }, () => [random(), random(), random()]);
  const mix = (a, b, share) => a + (b - a) * share;
  const rows = Buffer.alloc(height * (1 + width * 3));
  let at = 0;
  for (let y = 0; y < height; y += 1) {
    at += 1;
    for (let x = 0; x < width; x += 1) {
      const [u, v] = [(x / width) * CELLS, (y / height) * CELLS];
      const corner = Math.floor(v) * (CELLS + 1) + Math.floor(u);
      for (let channel = 0; channel < 3; channel += 1) {
        const along = (from) => mix(grid[from][channel], grid[from + 1][channel], u % 1);
        rows[at++] = 255 * mix(along(corner), along(corner + CELLS + 1), v % 1);
      }
    }
  }
  return deflateSync(rows, { level: 1 });
}

function png(width, height, chunks) {
  const signature = Buffer.from("89504e470d0a1a0a", "hex");
  const header = chunk("IHDR", words(width, height), Buffer.from([8, 2, 0, 0, 0]));
  return Buffer.concat([signature, header, ...chunks, chunk("IEND")]);
}

function chunk(type, ...parts) {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([words(body.length - type.length), body, words(crc32(body))]);
}

function words(...values) {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeUInt32BE(value, index * 4));
  return bytes;
}
