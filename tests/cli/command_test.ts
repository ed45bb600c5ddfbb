import { assertAlmostEquals, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import deno from "../../deno.json" with { type: "json" };
import { readArguments } from "../../lib/cli/arguments.ts";
import { Log } from "../../lib/cli/log.ts";
import { parseProblem } from "../../lib/text/mod.ts";
import { bisection, ratioProblem } from "../../mod.ts";
import { MODEL, run, withFiles } from "../support/command.ts";
import { SLOW_ROOT, SWITCHED, ticking } from "../support/progress.ts";

const solved = async (args, input) => JSON.parse((await run(["--json", ...args], input)).out);

describe("the command", () => {
  it("logs to standard error, and prints the named solution to standard output", async () => {
    const { code, out, err } = await run(
      [],
      "max (apples + 1) / (pears + 2) st apples + pears <= 4",
    );
    assertEquals(code, 0);
    assertMatch(out, /^Status +optimal\nValue +2\.5\n[^]*\n\napples +4\npears +0\n$/);
    assertMatch(err, /^ +Iteration +Open +Value +Bound +Gap +Time\n\* +1 /);
  });

  it("prints JSON alone with --json --quiet", async () => {
    const { out, err } = await run(["--json", "-q", "-"], "max a / (b + 1) st a + b <= 3");
    const { status, value, x, variables } = JSON.parse(out);
    assertEquals([status, value, x, variables, err], ["optimal", 3, [3, 0], { a: 3, b: 0 }, ""]);
  });

  it("prints the package's version", async () => {
    assertEquals(await run(["--version"]), { code: 0, out: `${deno.version}\n`, err: "" });
  });

  it("leaves the zeros out of a long solution", async () => {
    const { out } = await run(
      [],
      JSON.stringify({
        variables: 40,
        linear: { c: Array.from({ length: 40 }, (_, j) => j === 7 ? -1 : 1) },
        upper: 2,
      }),
    );
    assertMatch(out, /\n\nx\[7\] +2\nNot listed: 39 at 0\.\n$/);
  });

  for (
    const [outcome, code, model, ...args] of [
      ["invalid_input", 1, "max 0,5 x"],
      ["invalid_input", 2, MODEL, "--fast"],
      ["infeasible", 3, "max x st x <= -1"],
      ["unbounded", 4, "max x / (y + 1) bounds y <= 1"],
      ["iteration_limit", 5, MODEL, "--max-iterations=1", "--relaxation", "shen-li"],
      ["time_limit", 5, MODEL, "--time-limit", "0"],
      ["denominator_vanishes", 7, "max 1 / x + 1 / (x + 1) st x <= 1"],
    ]
  ) {
    it(`exits with ${code} on ${outcome}`, async () => {
      const result = await run(["--json", ...args], model);
      const { status, error } = JSON.parse(result.out);
      assertEquals([status ?? error.code, result.code], [outcome, code]);
    });
  }

  it("names the variables in the solver's errors", async () => {
    assertStringIncludes((await run([], "max 1 / rye + 1 / (rye + 1) st rye <= 1")).err, "rye");
  });

  it("passes on the gap, the rule and the relaxation", async () => {
    const model = `${MODEL}st x + 3 y <= 12`;
    const bounds = new Set();
    for (
      const [args, options] of [
        ["--absolute-gap 0.2", { absoluteGap: 0.2 }],
        ["--relative-gap 0.2", { relativeGap: 0.2 }],
        ["--relative-gap 0.2 --branching bisection", {
          relativeGap: 0.2,
          plugins: [bisection()],
        }],
      ]
    ) {
      const { iterations, bound } = await solved(`--relaxation shen-li ${args}`.split(" "), model);
      const direct = await parseProblem(model).solve({ relaxation: "shen-li", ...options });
      assertEquals([iterations, bound], [direct.iterations, direct.bound]);
      bounds.add(bound);
    }
    assertEquals(bounds.size, 3);
  });

  it("passes on --no-tightening and --no-heuristics, and prints the statistics as JSON", async () => {
    for (const off of [[], ["tightening"], ["heuristics"]]) {
      const flags = off.map((key) => `--no-${key}`);
      const { statistics } = await solved(flags, JSON.stringify(SWITCHED));
      const options = Object.fromEntries(off.map((key) => [key, false]));
      assertEquals(statistics, (await ratioProblem(SWITCHED).solve(options)).statistics);
      for (const key of ["tightening", "heuristics"]) {
        assertEquals(readArguments(flags).options[key], !off.includes(key));
      }
    }
  });

  const plugins = {
    "prune.js": 'export default () => ({ name: "all", prune: () => true });',
    "named.js": "export const plugin = {};",
  };
  it(
    "loads plugins, or says why it cannot",
    withFiles(plugins, async (path) => {
      const args = (file) => ["--relaxation=shen-li", "--plugin", path(file)];
      assertEquals((await run(args("prune.js"), MODEL)).code, 6);
      assertStringIncludes((await run(args("named.js"), MODEL)).err, "no default export");
      assertStringIncludes((await run(args("gone.js"), MODEL)).err, "no such file");
    }),
  );

  it("lists in its help every option that its page documents", async () => {
    const page = Deno.readTextFileSync(new URL("../../docs/cli.md", import.meta.url));
    const { code, out } = await run(["-h"]);
    assertEquals(code, 0);
    assertEquals(out.match(/(?<=^ {2})--[\w-]+/gm), page.match(/(?<=^\| `)--[\w-]+/gm));
  });

  for (
    const [args, cause] of Object.entries({
      "--time-limit": "needs a value",
      "--checkpoint --json": "needs a value",
      "--time-limit 1,5": 'not "1,5"',
      "--time-limit -1": "from 0 up",
      "--max-iterations 1.5": "integer",
      "--relaxation best": "one of auto",
      "--json=no": "takes no value",
      "--resume": "needs a FILE",
      "--checkpoint a --checkpoint b": "twice",
      "a.lp b.lp": "one model",
    })
  ) {
    it(`refuses ${args}`, async () => {
      const { code, err } = await run(args.split(" "), MODEL);
      assertEquals(code, 2);
      assertStringIncludes(err, cause);
    });
  }
});

describe("the log", () => {
  it("has a line a second before the first iteration, with the phase in its place", async () => {
    const { err } = await ticking(() =>
      run(["--time-limit=3.5"], JSON.stringify(SLOW_ROOT.problem))
    );
    assertMatch(err, /^ +Iteration .*\n(. +(presolve|root) .* [123]\.\ds\n){3}\n$/);
  });

  it("has a line a second, a star on improvement, and the last iteration", () => {
    let text = "";
    const log = new Log((line) => text += line);
    for (let k = 1; k <= 300; k++) {
      const improved = k === 1 || k === 110;
      log.note({ iteration: k, open: 1, value: 1, bound: 0, gap: 1, elapsedMs: 10 * k, improved });
    }
    log.close();
    const starts = text.match(/^. *\d+/gm).map((start) => start.replaceAll(" ", ""));
    assertEquals(starts, ["*1", "101", "*126", "226", "300"]);
  });
});

describe("the example models", () => {
  const example = (name) => solved([`${import.meta.dirname}/../../examples/models/${name}.lp`]);

  it("give the assortment that enumeration gives", async () => {
    const { value, x } = await example("assortment");
    assertAlmostEquals(value, 2.7673840572605, 1e-9);
    assertEquals(x, [0, 0, 1, 0, 1, 0, 1, 0]);
  });

  it("give the efficiency total of the weights at which three libraries score 1", async () => {
    assertAlmostEquals(
      (await example("efficiency")).value,
      3 + 319 / 322 + 97 / 121 + 36 / 43,
      1e-5,
    );
  });
});
