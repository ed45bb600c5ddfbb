import { assert, assertAlmostEquals, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { disagreement } from "../../lib/lab/agreement.ts";
import { geometricMean } from "../../lib/lab/measures.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { casesOf, seedsOf } from "../../scripts/bench/cases.ts";
import { bestOf } from "../../scripts/bench/contest.ts";
import { factorText, timeOf } from "../../scripts/bench/format.ts";
import { openCheckout, retimeInTurns, timeOurs } from "../../scripts/bench/ours.ts";
import { failure, PEER_TOLERANCE } from "../../scripts/bench/outcome.ts";
import { plot } from "../../scripts/bench/plot.ts";
import { assortment, capture, commonWeights, logit } from "../../scripts/bench/readers.ts";
import { keepsUp } from "../../scripts/bench/relaxations.ts";
import { markdown, summary } from "../../scripts/bench/report.ts";
import { factorOf, meanFactor, median } from "../../scripts/bench/statistics.ts";

const solved = (seconds, value = 1) => ({ status: "optimal", seconds, value, bound: value });
/** The reports without the spaces that align their columns. */
const plainSummary = (results) => summary(results).replace(/ +/g, " ");
const plainMarkdown = (results) => markdown(results).replace(/ +/g, " ");
const stopped = (value, bound) => ({ status: "time_limit", seconds: 60, value, bound });

describe("the benchmark's statistics", () => {
  it("take the median in numeric order", () => {
    assertEquals([median([10, 9, 100]), median([4, 1, 2, 30])], [10, 3]);
  });

  it("take a geometric mean whose product would overflow", () => {
    assertAlmostEquals(geometricMean([1e300, 1e300, 1e-300]) / 1e100, 1, 1e-12);
  });

  it("mark a speed-up by the side that timed out", () => {
    const late = stopped(null, null);
    const pairs = [[solved(6), solved(2)], [late, solved(2)], [solved(6), late], [late, late]];
    assertEquals(
      pairs.map(([other, base]) => factorText(factorOf(other, base))),
      ["3×", "> 30×", "< 0.1×", "~ 1×"],
    );
  });

  it("carry a time-out into the mean, and leave a refusal out of it", () => {
    const others = [solved(15), stopped(null, null), failure("too_large")];
    assertEquals(factorText(meanFactor(others.map((one) => factorOf(one, solved(1))))), "> 30×");
  });
});

describe("the benchmark's check of answers", () => {
  const check = (sense, a, b) => disagreement(sense, a, b, PEER_TOLERANCE);

  it("accepts optima that differ within the tolerance, relative to their size", () => {
    assertEquals(check("minimize", solved(1, 1000), solved(1, 1000.005)), undefined);
    assertEquals(check("minimize", solved(1, 0), solved(1, 5e-6)), undefined);
  });

  it("rejects different optima, in either order and sense", () => {
    for (const sense of ["minimize", "maximize"]) {
      assertMatch(check(sense, solved(1, 2), solved(1, 2.0001)), /beats/);
      assertMatch(check(sense, solved(1, 2.0001), solved(1, 2)), /beats/);
    }
  });

  it("wants the optimum inside the interval of a solver that timed out", () => {
    for (const [sense, late] of [["minimize", stopped(3, 1)], ["maximize", stopped(1, 3)]]) {
      const fits = [0.9, 1, 2, 3, 3.1].map((value) => !check(sense, solved(1, value), late));
      assertEquals(fits, [false, true, true, true, false]);
    }
  });

  it("checks the bound of a solver that found no point", () => {
    assertEquals(check("minimize", solved(1, 2), stopped(null, 1)), undefined);
    assertMatch(check("minimize", solved(1, 2), stopped(null, 3)), /bound 3/);
  });

  it("rejects a claim of infeasibility once the other has a point", () => {
    const infeasible = { status: "infeasible", seconds: 1, value: null, bound: null };
    assertMatch(check("minimize", solved(1), infeasible), /infeasible/);
    assertMatch(check("minimize", infeasible, stopped(5, 0)), /infeasible/);
    assertEquals(check("minimize", infeasible, stopped(null, 0)), undefined);
  });
});

describe("the benchmark's problems", () => {
  it("include each family on three seeds", () => {
    for (const family of ["wide", "square", "tall", "bowl", "concave"]) {
      assert(casesOf([]).some((one) => one.family === family && one.name.endsWith("-3")), family);
    }
  });

  it("narrow to what is named, on the seeds asked for", () => {
    assertEquals(
      casesOf(["concave", "tall-7-2-2-9"], { seeds: [1] }).map(({ name }) => name),
      ["concave-50-1-50-1", "concave-500-1-500-1", "tall-7-2-2-9"],
    );
  });

  it("add a file to the families, in the family that its name starts with", () => {
    const directory = Deno.makeTempDirSync();
    try {
      Deno.writeTextFileSync(`${directory}/dea-farms.json`, '{ "variables": 2 }');
      const cases = casesOf([`${directory}/dea-farms.json`]);
      const { name, family, load } = cases.pop();
      assertEquals([name, family, load()], ["dea-farms", "dea", { variables: 2 }]);
      assertEquals(cases.length, casesOf([]).length);
    } finally {
      Deno.removeSync(directory, { recursive: true });
    }
  });

  it("take seeds as a count or a range", () => {
    assertEquals([seedsOf("2"), seedsOf("21-23")], [[1, 2], [21, 22, 23]]);
    for (const bad of ["0", "3-2", "1.5", ""]) assertThrows(() => seedsOf(bad), RangeError, bad);
    const names = casesOf(["everyday"], { seeds: [21] }).map(({ name }) => name);
    assert(names.includes("dense-21") && !names.includes("open-21"));
  });

  it("have names that differ, and all load", () => {
    const cases = casesOf(["stalls", "sparse", "slow"]);
    assertEquals(new Set(cases.map(({ name }) => name)).size, 7 + 6 + 10);
    for (const { name, load } of cases) assert(load().ratios.length > 0, name);
  });

  it("need a directory that holds the public files", () => {
    assertThrows(() => casesOf(["logit"]), RangeError, "--data");
    assertThrows(() => casesOf([], { data: "nowhere" }), RangeError, "HM14_800_25.txt");
  });

  it("are checked before anything runs", () => {
    assertThrows(() => casesOf(["wide", "wide-3"]), RangeError, '"wide-3" is not a family');
    assertThrows(() => casesOf(["no-such-problem.json"]), Error, "no-such-problem.json");
  });
});

describe("the readers of public data", () => {
  it("weigh each site against the competitor", () => {
    const { ratios: [{ c, d }], constraints } = capture("1 2 1\n5\n-4\n-1\n-2", 0.5, 2, 1);
    assertEquals([d, c], [[Math.exp(2), 1], [5 * Math.exp(2), 5]]);
    assertEquals(constraints, [{ a: [1, 1], op: "=", b: 1 }]);
  });

  it("give classes equal shares, or those in the file", () => {
    const tops = (weighted) =>
      logit("1 2\n2\n4\n10\n20\n0.25 0.75", 5, 1, weighted).ratios.map(({ c }) => c[0]);
    assertEquals([tops(false), tops(true)], [[10, 40], [5, 60]]);
    const data = [{ u: [[2]], price: [[10]], v0: [3], omega: [0.5] }];
    assertEquals(
      assortment(JSON.stringify({ "1_1": { data } }), "1_1", 0).ratios,
      [{ c: [10], alpha: 0, d: [2], gamma: 3 }],
    );
  });

  it("find a table's columns by name", () => {
    const { ratios, constraints } = commonWeights('"y";"x"\r\n3;4\r\n', ["x"], ["y"]);
    assertEquals([ratios[0].c, ratios[0].d, constraints[0].a], [[0, 3], [4, 0], [-4, 3]]);
  });
});

describe("SCIP's best result", () => {
  const witness = { value: 2, violation: 0 };
  const best = (answers, limits = []) =>
    bestOf(Object.keys(answers), (model, limit) => {
      limits.push(limit);
      return Promise.resolve(answers[model] && { violation: 0, witness, ...answers[model] });
    }, { sense: "minimize", ours: solved(1, 2), limitSeconds: 60 });

  it("is the fastest right answer, and each model stops when it has lost", async () => {
    const limits = [];
    const answers = { a: solved(5, 2), b: solved(1, 3), c: solved(4, 2), d: stopped(2, 1) };
    const { scip, model, wrong, faults } = await best(answers, limits);
    assertEquals([scip.seconds, model, wrong.length, faults], [4, "c", 1, []]);
    assertEquals(limits, [60, 5, 5, 4]);
  });

  it("has no time, and fails nothing, if a point shows it wrong", async () => {
    for (
      const [answer, why] of [
        [solved(1, 3), /its bound is 3/],
        [{ ...solved(1, 3), bound: 1 }, /value 3 optimal/],
        [{ ...solved(1, null), status: "infeasible" }, /infeasible/],
        [{ ...solved(1, 1.9999), violation: 1e-6 }, /misses a constraint/],
      ]
    ) {
      const { scip, wrong, faults } = await best({ a: answer, b: stopped(2, 1) });
      assertEquals([scip, faults], [failure("wrong"), []]);
      assertMatch(wrong[0], why);
    }
  });

  it("fails the run if the error may be ours, or no model answers", async () => {
    for (
      const answer of [
        solved(1, 1.9999),
        { ...solved(1, 1.5), violation: 1e-6 },
        { ...solved(1, 3), witness: { value: 2, violation: 0.1 } },
        { ...solved(1, 3), witness: { value: 3, violation: 0 } },
        undefined,
      ]
    ) {
      const { wrong, faults } = await best({ a: answer });
      assertEquals([wrong.length, faults.length], [0, 1]);
    }
  });
});

describe("the benchmark's runs of ratiosum", () => {
  const problem = casesOf(["bowl-10-3-3-1"])[0].load();

  it("skip a relaxation that refuses the problem", async () => {
    assertEquals(await timeOurs(problem, 60, { relaxation: "binary" }), failure("refused"));
  });

  it("take another checkout by its directory", async () => {
    const library = await openCheckout(`${import.meta.dirname}/../..`);
    const { value } = await timeOurs(problem, 60, { library, warmUpSeconds: 0 });
    assertAlmostEquals(value, 12.8791517, 1e-4);
  });

  it("time again, in turns, only the variants that finished quickly", async () => {
    const turns = [];
    const timings = ["a", "b", "long", "refused"].map((name) => ({
      library: { ratioProblem: (given) => (turns.push(name), ratioProblem(given)), RatioError },
    }));
    const runs = [solved(0.1), solved(0.1), solved(5), failure("refused")];
    const again = await retimeInTurns(problem, 60, timings, runs);
    assertEquals(turns.slice(0, 6), ["a", "b", "b", "a", "a", "b"]);
    assertEquals(new Set(turns), new Set(["a", "b"]));
    assertEquals(again.slice(2), runs.slice(2));
  });

  it("hold auto to twice the best fixed choice that finished", () => {
    const fixed = [failure("refused"), { ...stopped(2, 1), seconds: 0.1 }, solved(3), solved(1)];
    const autos = [solved(2), solved(2.1), { ...stopped(2, 1), seconds: 2 }];
    assertEquals(autos.map((auto) => keepsUp(auto, fixed)), [true, false, false]);
    assert(keepsUp(solved(2), fixed.slice(0, 2)));
  });
});

describe("the benchmark's report", () => {
  const row = (name, ours, scip, faults = []) => {
    return {
      name,
      family: name[0],
      origin: "own",
      ours,
      scip,
      shenLi: failure("too_large"),
      faults,
    };
  };
  const results = {
    gap: 1e-6,
    limitSeconds: 60,
    peers: { version: "SCIP", shenLiLimitSeconds: 2 },
    coldStarts: [],
    rows: [
      row("a-1", solved(0.5), solved(1)),
      row("b-<1>", solved(1.875), stopped(null, null), ["they disagree"]),
      row("a-2", solved(0.5), solved(4)),
    ],
  };

  it("gives each family's mean, the overall mean and each fault", () => {
    const text = plainMarkdown(results);
    assertMatch(text, /`a` \| 2 of 2 \| 500 ms \| 2 of 2 \| 2 s \| 4× /);
    assertMatch(text, /All.* 3 of 3 .* 2 of 3 .*\| > 8× /);
    assertMatch(text, /Failed.*b-<1>.*they disagree/);
  });

  it("puts public sets first, and names each loss and each wrong answer", () => {
    const text = plainSummary({
      ...results,
      rows: [
        row("a-1", solved(2), solved(1)),
        { ...row("a-2", solved(0.01), solved(0.02)), coldSeconds: 0.08 },
        { ...row("p-1", solved(1), solved(4)), origin: "public" },
        { ...row("p-2", solved(1), failure("wrong")), origin: "public", wrong: ["it is off"] },
      ],
    });
    assertMatch(text, /^\| Public sets[^]*`p` .* 1 of 2, 1 wrong \| 4 s \| 4× [^]*Our own/);
    assertMatch(text, /`a` .* 1× \| 0.354× \| 1 \|/);
    assertMatch(text, /`a-1` \| always .*\n.*`a-2` \| from cold \| 10 ms \| 80 ms \| 20 ms \|\n\n/);
    assertMatch(text, /SCIP is wrong on `p-2`: it is off/);
  });

  it("sets another checkout beside this one", () => {
    const rows = [{ ...row("a-1", solved(1)), shenLi: undefined, other: solved(3) }];
    const text = plainMarkdown({ ...results, peers: undefined, against: "old", rows });
    assertMatch(text, /`a` \| 1 of 1 \| 1 s \| 1 of 1 \| 3 s \| 3× \|/);
  });

  it("shows the gap that a time-out left, if it has one", () => {
    assertEquals([stopped(-4, -5), stopped(null, 1)].map(timeOf), ["> 60 s (gap 25%)", "> 60 s"]);
  });

  it("plots equal factors as equal lengths, and escapes names", () => {
    const svg = plot(results);
    const lengths = [...svg.matchAll(/M(\d+) [\d.]+H(\d+)" class="link"/g)].map((m) => m[1] - m[2]);
    // The factors are 2, 8 and 32; positions are whole pixels.
    assertAlmostEquals(lengths[1] - lengths[0], lengths[2] - lengths[1], 2);
    assertMatch(svg, /b-&lt;1&gt;/);
  });
});
