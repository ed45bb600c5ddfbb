import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
import { ratioProblem } from "../../mod.ts";
import { dice } from "../support/random_problems.ts";

const NODES = 400, FLOW = 7.3;

/** One flow from the first node to the last, over arcs that all lead onwards, in their order. */
function network(seed) {
  const { int, draw } = dice(seed);
  const arcs = times(
    NODES - 1,
    (from) =>
      [1, int(2, 4), int(5, 8)].filter((hop) => from + hop < NODES)
        .map((hop) => ({ from, to: from + hop, cost: hop * draw(1, 10), time: hop * draw(1, 10) })),
  )
    .flat();
  const constraints = times(NODES, (node) => {
    const indices = [...arcs.keys()].filter((j) => [arcs[j].from, arcs[j].to].includes(node));
    const values = indices.map((j) => arcs[j].from === node ? 1 : -1);
    return { a: { indices, values }, op: "=", b: { 0: FLOW, [NODES - 1]: -FLOW }[node] ?? 0 };
  });
  return { arcs, constraints };
}

/** The least cost for a unit of time on any path: the level at which the shortest path has length 0. */
function leastRatioOfPaths(arcs) {
  let [low, high] = [0, 10];
  while (high - low > 1e-12) {
    const level = (low + high) / 2, distance = times(NODES, (node) => node ? Infinity : 0);
    for (const { from, to, cost, time } of arcs) {
      distance[to] = Math.min(distance[to], distance[from] + cost - level * time);
    }
    [low, high] = distance.at(-1) < 0 ? [low, level] : [level, high];
  }
  return low;
}

describe("a flow through hundreds of balance constraints", () => {
  for (const upper of [20, 1e9]) {
    it(`is proved at the ratio of the best path, with bounds of ${upper}`, async () => {
      for (const seed of [1, 2, 3]) {
        const { arcs, constraints } = network(seed), optimum = leastRatioOfPaths(arcs);
        const [c, d] = ["cost", "time"].map((key) => arcs.map((arc) => arc[key]));
        const { status, value, bound } = await ratioProblem({
          constraints,
          upper,
          variables: c.length,
        })
          .ratio(c, 0, d, 0).solve({ maxIterations: 20 });
        assertEquals(status, "optimal");
        assertAlmostEquals(value, optimum, 1e-6);
        assert(bound <= optimum + 1e-11);
      }
    });
  }
});

describe("bounds of 1e9 on a large sparse region", () => {
  it("leave the optimum where tight ones have it", async () => {
    // Each pair costs x + 4/(x + 1) + y at least, which is 3 at x = 1, and x + y must reach 1.
    const n = 600, unit = (j) => ({ indices: [j], values: [1] });
    const problem = ratioProblem({
      variables: n,
      upper: 1e9,
      linear: { c: times(n, () => 1) },
      ratios: [0, 2].map((j) => ({
        c: { indices: [], values: [] },
        alpha: 4,
        d: unit(j),
        gamma: 1,
      })),
      constraints: times(
        n - 1,
        (j) => ({ a: { indices: [j, j + 1], values: [1, 1] }, op: ">=", b: 1 }),
      ),
    });
    const { status, value, bound } = await problem.solve({ maxIterations: 200 });
    const optimum = n / 2 + 4;
    assertEquals(status, "optimal");
    assertAlmostEquals(value, optimum, 1e-6 * optimum);
    assert(bound <= optimum);
  });
});
