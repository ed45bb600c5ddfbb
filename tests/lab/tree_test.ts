import { assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { formatDot, generated, searchTree } from "../../lib/lab/mod.ts";
import { bisection, ratioProblem, strongBranching } from "../../mod.ts";
import { VALLEY } from "../support/http.ts";

const halved = (maxIterations) =>
  searchTree(VALLEY.problem, { ...VALLEY.options, plugins: [bisection()], maxIterations });

describe("a search tree", () => {
  it("gives each box the bound of its own range", async () => {
    // On [l, u], the paper bounds 4/x + x by 4/u + l.
    const { nodes } = await halved(20), ranges = new Map([[0, [1, 6]]]);
    assertEquals(nodes.length, 39);
    for (const { id, bound, split } of nodes) {
      const [low, high] = ranges.get(id), middle = (low + high) / 2;
      assertAlmostEquals(bound, 4 / high + low, 1e-9);
      if (!split) continue;
      const [below, above] = nodes.filter(({ parent }) => parent === id);
      assertEquals(split, { index: 0, at: middle });
      ranges.set(below.id, [low, middle]).set(above.id, [middle, high]);
    }
  });

  it("holds the kept splits of the same solve, and survives JSON", async () => {
    const problem = generated("square-4-6-4-1");
    const options = { relaxation: "envelope", tightening: false, plugins: [strongBranching()] };
    const tree = await searchTree(problem, options);
    const steps = (await Array.fromAsync(ratioProblem(problem).solve(options))).slice(1);
    const divided = tree.nodes.filter(({ split }) => split).sort((a, b) =>
      a.iteration - b.iteration
    );
    assertEquals(
      divided.map(({ iteration, bound, depth, split }) => [iteration, bound, depth, split]),
      steps.map(({ iteration, node, split }) => [iteration, node.bound, node.depth, split]),
    );
    assertEquals(tree.nodes.length, 1 + 2 * steps.length);
    assertEquals(JSON.parse(JSON.stringify(tree)), tree);
  });

  it("is written as DOT, even if it is only a root", async () => {
    assertEquals(formatDot(await halved(2)).split("\n"), [
      "digraph search {",
      "  node [shape=box];",
      '  n0 [label="#2\\n1.66667"];',
      '  n1 [label="2.14286", style=dashed];',
      '  n0 -> n1 [label="[0] ≤ 3.5"];',
      '  n2 [label="4.16667", style=dashed];',
      '  n0 -> n2 [label="[0] > 3.5"];',
      "}",
      "",
    ]);
    assertEquals(
      formatDot(await halved(1)).split("\n")[2],
      '  n0 [label="1.66667", style=dashed];',
    );
  });
});
