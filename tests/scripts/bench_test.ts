import { assert, assertAlmostEquals, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { casesOf } from "../../scripts/bench/cases.ts";
import { factorText, timeOf } from "../../scripts/bench/format.ts";
import { disagreement, failure, PEER_TOLERANCE } from "../../scripts/bench/outcome.ts";
import { plot } from "../../scripts/bench/plot.ts";
import { markdown } from "../../scripts/bench/report.ts";
import { factorOf, geometricMean, meanFactor, median } from "../../scripts/bench/statistics.ts";

const solved = (seconds, value = 1) => ({ status: "optimal", seconds, value, bound: value });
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
      casesOf(["concave", "tall-7-2-2-9"], 1).map(({ name }) => name),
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

  it("are checked before anything runs", () => {
    assertThrows(() => casesOf(["wide", "wide-3"]), RangeError, '"wide-3" is not a family');
    assertThrows(() => casesOf(["no-such-problem.json"]), Error, "no-such-problem.json");
  });
});

describe("the benchmark's report", () => {
  const row = (name, ours, scip, faults = []) => {
    return { name, family: name[0], ours, scip, shenLi: failure("too_large"), faults };
  };
  const results = {
    gap: 1e-6,
    limitSeconds: 60,
    peers: { version: "SCIP", models: {}, shenLiLimitSeconds: 2 },
    coldStarts: [],
    rows: [
      row("a-1", solved(0.5), solved(1)),
      row("b-<1>", solved(1.875), stopped(null, null), ["they disagree"]),
      row("a-2", solved(0.5), solved(4)),
    ],
  };

  it("gives each family's mean, the overall mean and each fault", () => {
    const text = markdown(results);
    assertMatch(text, /`a` \| 2 of 2 \| 500 ms \| 2 of 2 \| 2 s \| 4× /);
    assertMatch(text, /All.* 3 of 3 .* 2 of 3 .*\| > 8× /);
    assertMatch(text, /Failed.*b-<1>.*they disagree/);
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
