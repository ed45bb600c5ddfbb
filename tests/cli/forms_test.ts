/** The same models and rules through the command line, the handler and worker threads. */
import { assertEquals, assertNotEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler, solveRemote } from "../../lib/http/mod.ts";
import { solveInParallel } from "../../lib/parallel/mod.ts";
import { parseProblem } from "../../lib/text/mod.ts";
import { pseudoCost, ratioProblem, strongBranching } from "../../mod.ts";
import { run, withFiles } from "../support/command.ts";
import { assertSolved, UNLIMITED } from "../support/http.ts";
import { follow } from "../support/parallel.ts";
import { SWITCHED } from "../support/progress.ts";

const box = (most, ...names) => `bounds\n${names.map((v) => `1 <= ${v} <= ${most}\n`).join("")}`;

/** None is proved at the root. */
const FORMS = {
  // The larger is least where x/y is nearest to √2, at one of its convergents.
  "a minimax": {
    text: `min max(x / y, 2 y / x)\n${box(9999, "x", "y")}general\nx y\n`,
    optimum: 2 * 5741 / 8119,
    gap: 1e-9,
  },
  // The product of the two squares is 16.
  "squared terms": {
    text: `min (x / y)^2 + (4 y / x)^2\n${box(9, "x", "y")}`,
    optimum: 8,
    gap: 1e-5,
  },
  // The constraint says 4 ≤ x/z ≤ 9, and x/z is the product of the objective's two ratios.
  "a sum constraint": {
    text: `min x / y + y / z\nst\nx / z + 36 z / x <= 13\n${box(9, "x", "y", "z")}`,
    optimum: 4,
    gap: 1e-5,
  },
};

const remote = (problem, options, caps = {}) =>
  solveRemote("http://localhost/", problem, {
    fetch: createHandler({ ...UNLIMITED, ...caps }),
    ...options,
  });

for (const [form, { text, optimum, gap }] of Object.entries(FORMS)) {
  const options = { absoluteGap: gap }, task = { optimum, options };

  describe(`a model with ${form}`, () => {
    it(
      "is saved and resumed by the command",
      withFiles({ "model.lp": text }, async (path) => {
        const args = [path("model.lp"), "--json", `--absolute-gap=${gap}`];
        const begun = await run([...args, "--checkpoint", path("saved"), "--max-iterations=3"]);
        assertEquals([begun.code, JSON.parse(begun.out).iterations], [5, 3]);
        args.push("--resume", path("saved"));
        assertEquals(JSON.parse((await run([...args, "--max-iterations=1"])).out).iterations, 4);
        assertSolved(JSON.parse((await run(args)).out), task);
      }),
    );

    it("is solved by the handler, in two requests", async () => {
      const first = remote(parseProblem(text), { ...options, maxIterations: 3, checkpoint: true });
      assertEquals((await first).status, "iteration_limit");
      const resume = first.checkpoint();
      assertSolved(await remote(parseProblem(text), { ...options, resume }), task);
    });

    it("is solved on workers, with a true bound at every step", async () => {
      const solver = solveInParallel(parseProblem(text), { ...options, workers: 2, sliceMs: 5 });
      assertSolved(await follow(solver, task), task);
    });
  });
}

describe("a choice of how to search", () => {
  const branched = parseProblem(FORMS["a sum constraint"].text).toJSON();
  const base = { relaxation: "envelope", maxIterations: 30 };
  const local = async (problem, options) =>
    (await ratioProblem(problem).solve({ ...base, ...options })).statistics;

  for (
    const [flag, problem, choice] of [
      ["--no-tightening", SWITCHED, () => ({ tightening: false })],
      ["--no-heuristics", SWITCHED, () => ({ heuristics: false })],
      ["--branching=strong", branched, () => ({ plugins: [strongBranching()] })],
      ["--branching=pseudocost", branched, () => ({ plugins: [pseudoCost()] })],
    ]
  ) {
    it(`such as ${flag} changes the search alike in the command and the handler`, async () => {
      const expected = await local(problem, choice());
      assertNotEquals(expected, await local(problem, {}));
      const args = ["--json", "--relaxation=envelope", "--max-iterations=30", flag];
      const { out } = await run(args, JSON.stringify(problem));
      assertEquals(JSON.parse(out).statistics, expected);
      const { plugins, ...options } = choice();
      const { statistics } = await remote(problem, { ...base, ...options }, { plugins });
      assertEquals(statistics, expected);
    });
  }
});
