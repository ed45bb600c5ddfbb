/** The fixed cost of a solve, and what iterating adds to it. */
import { duration, figure } from "../../lib/lab/format.ts";
import { type Problem, ratioProblem } from "../../mod.ts";
import { type Case, casesOf } from "./cases.ts";
import { tableHead, tableRow } from "./format.ts";
import { median } from "./statistics.ts";

/** From a few iterations to many cheap ones, where iterating shows most. */
const PROBLEMS = ["square-2-3-3-1", "bowl-10-3-3-1", "tall-30-10-10-1", "wide-2-100-1000-1"];
const MS_PER_PROBLEM = 2000;
const FEWEST_RUNS = 5;

export async function measureOverhead(given: readonly Case[] = casesOf(PROBLEMS)): Promise<void> {
  console.log(
    tableHead([
      "Problem",
      "Iterations",
      "Second solve",
      "Awaited",
      "Iterated",
      "Iterated / awaited",
    ]),
  );
  for (const { name, load } of given) {
    const problem = load();
    const { iterations } = await ratioProblem(problem).solve();
    const awaited: number[] = [];
    const iterated: number[] = [];
    // Taking turns spreads the machine's drift over both.
    const end = performance.now() + MS_PER_PROBLEM;
    while (awaited.length < FEWEST_RUNS || performance.now() < end) {
      awaited.push(await secondsFor(problem, false));
      iterated.push(await secondsFor(problem, true));
    }
    const times = [awaited[0], median(awaited), median(iterated)];
    const quotient = `${figure(times[2] / times[1])}×`;
    console.log(tableRow([`\`${name}\``, iterations, ...times.map(duration), quotient]));
  }
  console.log(
    `\nAwaited and iterated are medians of solves in turn for ${MS_PER_PROBLEM / 1000} s.`,
  );
}

async function secondsFor(problem: Problem, iterate: boolean): Promise<number> {
  const start = performance.now();
  const solver = ratioProblem(problem).solve();
  if (iterate) { for await (const step of solver) void step.gap; }
  await solver;
  return (performance.now() - start) / 1000;
}
