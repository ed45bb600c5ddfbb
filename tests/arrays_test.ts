import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { copyOf, Slabs } from "../lib/arrays.ts";
import { times } from "../lib/lab/mod.ts";

describe("arrays that are cut from slabs", () => {
  it("start as zeros, have the length that was asked for, and never overlap", () => {
    const slabs = new Slabs(), kinds = ["floats", "ints", "bytes"];
    // Odd lengths test the alignment, and the longest need buffers of their own.
    const lengths = times(600, (k) => k % 50 === 0 ? 10 * k : k % 37);
    const arrays = lengths.map((length, k) => {
      const array = slabs[kinds[k % 3]](length);
      assertEquals(Array.from(array), times(length, () => 0));
      return array.fill(1 + k % 255);
    });
    assert(arrays.every((array, k) => array.every((value) => value === 1 + k % 255)));
  });

  it("are copied without a tie to the original", () => {
    const original = copyOf([1, -0, Infinity]), copy = copyOf(original);
    original.fill(7);
    assertEquals(Array.from(copy), [1, -0, Infinity]);
  });
});
