import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ratioProblem } from "../../mod.ts";
import { fc, problems } from "../support/arbitrary_problems.ts";

function sparseBackwards(dense) {
  const indices = [...dense.keys()].filter((j) => dense[j] !== 0).reverse();
  return { indices, values: indices.map((j) => dense[j]) };
}

describe("the JSON form", () => {
  it("comes back the same through a builder and a string", () => {
    fc.assert(
      fc.property(problems, (problem) => {
        assertEquals(JSON.parse(JSON.stringify(ratioProblem(problem))), problem);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it("is the same problem when its vectors are sparse", () => {
    fc.assert(
      fc.property(problems, (problem) => {
        const sparse = JSON.parse(
          JSON.stringify(problem),
          (key, value) => ["a", "c", "d", "lower"].includes(key) ? sparseBackwards(value) : value,
        );
        assertEquals(ratioProblem(sparse).toJSON(), problem);
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});
