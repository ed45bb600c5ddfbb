import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { formatCsv, formatTable, performanceProfile } from "../../lib/lab/mod.ts";
import { noStatistics } from "../../lib/search/statistics.ts";
import { RatioError } from "../../mod.ts";

const ODD = '<b>, "c"|';
const run = (problem, rule, nodes, status = "optimal") => ({
  problem,
  rule,
  status,
  value: 1.5,
  bound: null,
  iterations: 6,
  statistics: { ...noStatistics(), nodes },
  elapsedMs: 2000,
});
const COMPARISON = {
  problems: ["p", "q"],
  rules: ["a", ODD],
  runs: [run("p", "a", 30), run("p", ODD, 15), run("q", "a", 80), run("q", ODD, 6, "time_limit")],
};

describe("a comparison", () => {
  it("makes a table of shifted geometric means, with time-outs marked", () => {
    // √(40 · 90) − 10 = 50, and √(25 · 16) − 10 = 10.
    assertEquals(formatTable(COMPARISON).split("\n"), [
      "| Rule       | Solved | Nodes | Iterations |  Time |",
      "| ---------- | -----: | ----: | ---------: | ----: |",
      "| a          | 2 of 2 |    50 |          6 |   2 s |",
      '| <b>, "c"\\| | 1 of 2 |  > 10 |        > 6 | > 2 s |',
    ]);
  });

  it("makes CSV with a line for each run, quoted where it must be", () => {
    const lines = formatCsv(COMPARISON).trimEnd().split("\n");
    assertEquals(lines.length, 5);
    assert(lines[0].startsWith("problem,rule,status,value,bound,iterations,nodes,"));
    assert(lines[2].startsWith('p,"<b>, ""c""|",optimal,1.5,,6,15,'));
    assertEquals(lines[1].split(",").length, lines[0].split(",").length);
  });

  it("makes a profile that rises at each factor over the best finished run", () => {
    const svg = performanceProfile(COMPARISON);
    const curves = Array.from(svg.matchAll(/d="([^"]*)" class="curve"/g), ([, path]) => path);
    // 1×, 2× and 4× lie at 64, 304 and 544; 0%, 50% and 100% at 344, 204 and 64.
    assertEquals(curves, ["M64 344H64V204H304V64H544", "M64 344H64V204H544"]);
    assertStringIncludes(svg, "&lt;b&gt;");
  });

  it("makes a profile though nothing was solved, but not by an unknown measure", () => {
    const runs = COMPARISON.runs.map((one) => ({ ...one, status: "time_limit" }));
    assertStringIncludes(performanceProfile({ ...COMPARISON, runs }, "time"), '"M64 344H544"');
    assertThrows(() => performanceProfile(COMPARISON, "speed"), RatioError, "measure: expected");
  });
});
