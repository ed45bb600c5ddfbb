import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler, solveRemote } from "../../lib/http/mod.ts";
import { solveInParallel } from "../../lib/parallel/mod.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { run } from "../support/command.ts";
import { post, VALLEY } from "../support/http.ts";
import { follow, LONG } from "../support/parallel.ts";

const NOWHERE = "http://localhost/";
const NAMES = [
  ["wheat", "rye", "oats"],
  ["constructor", "__proto__", "toString"],
  ["indices", "values", "length"],
  ["2", "0", "1"],
  ["toJSON", "then", "a"],
];

/**
 * (3a + b) / (1 + c) rises with a and b and falls with c. With a an integer, a + b ≤ 4.5, a ≤ 3.7
 * and c ≥ 1, it is greatest at (3, 1.5, 1). Computed keys make `__proto__` an own property.
 */
const farm = ([a, b, c]) => ({
  sense: "maximize",
  variables: [a, b, c],
  ratios: [{ c: { [b]: 1, [a]: 3 }, alpha: 0, d: { [c]: 1 }, gamma: 1 }],
  constraints: [{ a: { [a]: 1, [b]: 1 }, b: 4.5 }],
  lower: { [c]: 1 },
  upper: { [a]: 3.7, [c]: 2 },
  integer: [a],
});

const built = ([a, b, c]) =>
  ratioProblem().variables([a, b, c]).ratio({ [b]: 1, [a]: 3 }, 0, { [c]: 1 }, 1)
    .subjectTo([{ [a]: 1, [b]: 1 }], [4.5]).box({ [c]: 1 }, { [a]: 3.7, [c]: 2 })
    .integer([a]).maximize();

const overHttp = async (problem, options) =>
  await (await createHandler()(post({ problem, options }))).json();

const WAYS = {
  "the builder": (names, options) => built(names).solve(options),
  "the JSON form": (names, options) => ratioProblem(farm(names)).solve(options),
  "a request": (names, options) => overHttp(farm(names), options),
  "solveRemote": (names, options) =>
    solveRemote(NOWHERE, farm(names), { ...options, fetch: createHandler() }),
  "solveInParallel": (names, options) => solveInParallel(farm(names), options),
};

function assertVariables({ variables }, names, values) {
  assertEquals(Object.keys(variables).sort(), names.toSorted());
  names.forEach((name, j) => assertAlmostEquals(variables[name], values[j], 1e-9, name));
}

describe("variables by any name", () => {
  for (const [way, solve] of Object.entries(WAYS)) {
    it(`state a problem and its solution through ${way}`, async () => {
      for (const names of NAMES) assertVariables(await solve(names, {}), names, [3, 1.5, 1]);
    });

    it(`give the start through ${way}, with 0 for a name left out`, async () => {
      for (const names of NAMES) {
        const start = { [names[2]]: 2, [names[0]]: 1 };
        assertVariables(await solve(names, { start, maxIterations: 0 }), names, [1, 0, 2]);
      }
    });
  }

  it("come out of the command's --json", async () => {
    for (const names of NAMES) {
      const { out } = await run(["--json"], JSON.stringify(farm(names)));
      assertVariables(JSON.parse(out), names, [3, 1.5, 1]);
    }
  });

  it("come back from worker threads", async () => {
    const problem = { ...VALLEY.problem, variables: ["__proto__"], upper: { ["__proto__"]: 6 } };
    const { variables } = await follow(
      solveInParallel(problem, { ...LONG.options, workers: 1 }),
      LONG,
    );
    assertAlmostEquals(Object.getOwnPropertyDescriptor(variables, "__proto__").value, 2, 1e-3);
  });

  it("can be made binary", async () => {
    const solution = await built(NAMES[1]).binary(["__proto__"]).solve();
    assertVariables(solution, NAMES[1], [3, 1, 1]);
  });

  it("are null in a solution with no point", async () => {
    const { status, variables } = await built(NAMES[0]).subjectTo([{ oats: 1 }], [0]).solve();
    assertEquals([status, variables], ["infeasible", null]);
  });
});

describe("an unknown name", () => {
  const problem = farm(NAMES[0]);
  for (
    const [path, change, options] of [
      ["linear.c.constructor", { linear: { c: { constructor: 1 } } }],
      ["upper.constructor", { upper: { constructor: 1 } }],
      ["integer[1]", { integer: ["rye", "constructor"] }],
      ["options.start.constructor", {}, { start: { constructor: 1 } }],
    ]
  ) {
    it(`is quoted with its place, ${path}, locally and over HTTP`, async () => {
      const solve = () => ratioProblem({ ...problem, ...change }).solve(options);
      const error = assertThrows(solve, RatioError, '"constructor" is not the name');
      assertEquals(error.path, path);
      const sent = (await overHttp({ ...problem, ...change }, options)).error;
      assertEquals([sent.path, sent.message], [path, error.message]);
    });
  }
});

it("TypeScript narrows a result by its status, and still takes code that uses Solution", async () => {
  const args = ["check", `${import.meta.dirname}/../support/typed_user.ts`];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  assert(success, new TextDecoder().decode(stderr));
});
