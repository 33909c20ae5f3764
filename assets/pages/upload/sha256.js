// A file's SHA-256. The browser's own is missing over plain HTTP, and needs a whole file in memory.

const LARGEST_AT_ONCE = 64 << 20;
/** A multiple of the hash's block of 64 bytes. */
const SLICE = 1 << 20;

const PRIMES = Array.from({ length: 310 }, (_, at) => at + 2).filter((number, _, all) =>
  all.every((divisor) => divisor >= number || number % divisor !== 0),
);
/** @param {number} root */
const fractionBits = (root) => (root % 1) * 2 ** 32;
const START = Int32Array.from(PRIMES.slice(0, 8), (prime) => fractionBits(Math.sqrt(prime)));
const ROUNDS = Int32Array.from(PRIMES, (prime) => fractionBits(Math.cbrt(prime)));

/**
 * @param {Blob} file
 * @param {import("../../api/http.js").Sending} options
 * @returns {Promise<string>} In hexadecimal.
 */
export async function sha256Of(file, { onProgress, signal }) {
  const state = START.slice();
  if (crypto.subtle && file.size <= LARGEST_AT_ONCE) {
    const digest = new DataView(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()));
    return inHex(state.map((_, at) => digest.getInt32(4 * at)));
  }
  const whole = file.size - (file.size % 64);
  for (let at = 0; at < whole; at += SLICE) {
    signal?.throwIfAborted();
    addBlocks(state, new DataView(await file.slice(at, Math.min(whole, at + SLICE)).arrayBuffer()));
    onProgress(at / file.size);
  }
  const rest = new Uint8Array(await file.slice(whole).arrayBuffer());
  const last = new DataView(new ArrayBuffer(rest.length < 56 ? 64 : 128));
  new Uint8Array(last.buffer).set([...rest, 0x80]);
  last.setBigUint64(last.byteLength - 8, BigInt(file.size) * 8n);
  addBlocks(state, last);
  return inHex(state);
}

/** @param {Int32Array} state */
const inHex = (state) =>
  Array.from(state, (word) => (word >>> 0).toString(16).padStart(8, "0")).join("");

/** @type {(word: number, bits: number) => number} */
const turn = (word, bits) => (word >>> bits) | (word << (32 - bits));

/**
 * The compression function of FIPS 180-4, with its names.
 * @param {Int32Array} state
 * @param {DataView} blocks
 */
function addBlocks(state, blocks) {
  const w = new Int32Array(64);
  for (let start = 0; start < blocks.byteLength; start += 64) {
    for (let t = 0; t < 16; t += 1) w[t] = blocks.getInt32(start + 4 * t);
    for (let t = 16; t < 64; t += 1) {
      const s0 = turn(w[t - 15], 7) ^ turn(w[t - 15], 18) ^ (w[t - 15] >>> 3);
      const s1 = turn(w[t - 2], 17) ^ turn(w[t - 2], 19) ^ (w[t - 2] >>> 10);
      w[t] = w[t - 16] + s0 + w[t - 7] + s1;
    }
    let { 0: a, 1: b, 2: c, 3: d, 4: e, 5: f, 6: g, 7: h } = state;
    for (let t = 0; t < 64; t += 1) {
      const choice = (e & f) ^ (~e & g);
      const majority = (a & b) ^ (a & c) ^ (b & c);
      const t1 = (h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + choice + ROUNDS[t] + w[t]) | 0;
      const t2 = ((turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + majority) | 0;
      h = g;
      g = f;
      f = e;
      e = (d + t1) | 0;
      d = c;
      c = b;
      b = a;
      a = (t1 + t2) | 0;
    }
    const words = [a, b, c, d, e, f, g, h];
    for (let at = 0; at < 8; at += 1) state[at] += words[at];
  }
}
