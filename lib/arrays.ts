/**
 * Typed arrays, zeroed, for the core's own use. The runtime takes a microsecond to make one, however
 * short, and a small solve needs hundreds. A view of a shared slab takes a tenth of that.
 *
 * One live view keeps its whole slab alive, so these are not for what each open box stores, nor for
 * anything that a caller or another thread receives.
 */

const SLAB_BYTES = 32_768;
/** A longer array gets a buffer of its own. */
const MOST_SHARED_BYTES = 4096;

export class Slabs {
  #slab = new ArrayBuffer(0);
  #left = 0;

  floats(length: number): Float64Array {
    const at = this.#take(8 * length);
    return at < 0 ? new Float64Array(length) : new Float64Array(this.#slab, at, length);
  }

  ints(length: number): Int32Array {
    const at = this.#take(4 * length);
    return at < 0 ? new Int32Array(length) : new Int32Array(this.#slab, at, length);
  }

  bytes(length: number): Uint8Array {
    const at = this.#take(length);
    return at < 0 ? new Uint8Array(length) : new Uint8Array(this.#slab, at, length);
  }

  /** Where in the slab so many bytes start; −1 if they are too many to share one. */
  #take(size: number): number {
    if (!(size <= MOST_SHARED_BYTES)) return -1;
    const aligned = (size + 7) & ~7;
    if (aligned > this.#left) this.#slab = new ArrayBuffer(this.#left = SLAB_BYTES);
    this.#left -= aligned;
    return this.#left;
  }
}

/** The slabs of all that lasts no longer than a solve. */
export const SCRATCH: Slabs = new Slabs();

export function floats(length: number): Float64Array {
  return SCRATCH.floats(length);
}

export function ints(length: number): Int32Array {
  return SCRATCH.ints(length);
}

export function bytes(length: number): Uint8Array {
  return SCRATCH.bytes(length);
}

export function copyOf(values: ArrayLike<number>): Float64Array {
  const copy = floats(values.length);
  copy.set(values);
  return copy;
}
