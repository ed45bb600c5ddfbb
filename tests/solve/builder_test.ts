import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError, ratioProblem } from "../../mod.ts";

// 4/x + x is least, at 4, where x = 2, and greatest on [1, 5], at 5.8, where x = 5.
const valley = () => ratioProblem().ratio([0], 4, [1], 0).linear([1]).box(1, 5);

describe("the builder", () => {
  it("minimises unless told otherwise, and reports each ratio at the point", async () => {
    const least = await valley().solve();
    assertAlmostEquals(least.value, 4, 4e-6);
    const { value, x, ratios } = await valley().maximize().solve();
    assertEquals([value, x, ratios], [5.8, [5], [0.8]]);
  });

  it("refuses an objective that is given to the sense, and a builder that is given as JSON", () => {
    assertThrows(() => valley().maximize([1]), RatioError, "maximize: takes no argument");
    assertThrows(() => ratioProblem(valley()), RatioError, ".toJSON()");
  });

  it("takes arrays, typed arrays and sparse vectors alike", () => {
    const dense = ratioProblem().ratio([0, 2, 0], 1, [3, 0, 0], 4).subjectTo([[0, 0, 5]], [6]);
    const mixed = ratioProblem()
      .ratio({ indices: [1], values: [2] }, 1, Int32Array.of(3, 0, 0), 4)
      .subjectTo([{ indices: Uint8Array.of(2), values: Float64Array.of(5) }], Float32Array.of(6));
    assertEquals(mixed.toJSON(), dense.toJSON());
  });

  it("does not care about the order of the calls", () => {
    const first = ratioProblem().binary([0]).box(0, 3).maximize().ratio([1, 2], 0, [1, 1], 1);
    const second = ratioProblem().ratio([1, 2], 0, [1, 1], 1).maximize().box(0, 3).binary([0]);
    assertEquals(first.toJSON(), second.toJSON());
    assertEquals(first.toJSON().upper, [1, 3]);
  });

  it("copies its input, and solves the problem as it stood", async () => {
    const c = [1], upper = [5];
    const builder = ratioProblem().ratio([0], 4, [1], 0).linear(c).box([1], upper).maximize();
    [c[0], upper[0]] = [100, 100];
    const solver = builder.solve();
    builder.subjectTo([[1]], [2]);
    assertEquals((await solver).value, 5.8);
    assertEquals((await builder.solve()).value, 5);
  });

  it("obeys constraints of all three kinds, and derives the bounds that are missing", async () => {
    // With x + y = 4 and 1 ≤ y ≤ 3, x/y + y/x is greatest, at 10/3, at either end.
    const { status, value } = await ratioProblem()
      .ratio([1, 0], 0, [0, 1], 0)
      .ratio([0, 1], 0, [1, 0], 0)
      .subjectTo([[1, 1]], "=", [4])
      .subjectTo([[0, 1]], ">=", [1])
      .subjectTo([[0, 1]], [3])
      .box(-Infinity, Infinity)
      .maximize()
      .solve();
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 10 / 3, 1e-9);
  });

  it("stays as it was when a call throws", () => {
    const builder = valley();
    assertThrows(() => builder.subjectTo([[1], [NaN]], [2, 3]), RatioError);
    assertEquals(builder.toJSON(), valley().toJSON());
  });
});
