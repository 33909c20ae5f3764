// The post that the user looked at last, so that a grid shows it when they come back.

/** @type {{ id: number, steps: number } | null} */
let last = null;

/**
 * @param {number} id
 * @param {number} [steps] At most how many places it lies beyond the one before.
 */
export function noteSeen(id, steps = 1) {
  last = { id, steps: (last?.steps ?? 0) + steps };
}

/** The post, with at most how many places it lies beyond the first one seen. It is told once. */
export function takeLastSeen() {
  const seen = last;
  last = null;
  return seen;
}
