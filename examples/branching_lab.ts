/** Runs three branching rules on the same problems, and prints how many iterations each takes. */
import {
  bisection,
  type Node,
  omegaDivision,
  type Plugin,
  type ProblemBuilder,
  ratioProblem,
  type SolveOptions,
  type Split,
} from "../mod.ts";
import { generated } from "./families.ts";
import { firstExample, secondExample } from "./paper_problems.ts";

/** A rule of our own: bisection's coordinate, cut halfway between ω and the middle. */
const halfway: Plugin = {
  name: "halfway",
  branch({ lower, upper, omega, weights }: Node): Split {
    const scores = weights.map((weight, j) => weight * (upper[j] - lower[j]));
    const index = scores.indexOf(Math.max(...scores));
    return { index, at: (lower[index] + upper[index]) / 4 + omega[index] / 2 };
  },
};

const family = (name: string): ProblemBuilder => ratioProblem(generated(name));
const trials: [string, ProblemBuilder, SolveOptions][] = [
  ["paper, example 1", firstExample(), { relaxation: "shen-li", absoluteGap: 1e-9 }],
  ["paper, example 2", secondExample(), { relaxation: "shen-li", absoluteGap: 1e-6 }],
  ["wide-5-50-500-2", family("wide-5-50-500-2"), { relaxation: "envelope" }],
  ["wide-7-10-10-1", family("wide-7-10-10-1"), { relaxation: "envelope" }],
  ["tall-200-6-6-1", family("tall-200-6-6-1"), { relaxation: "expansion" }],
  ["bowl-100-5-5-1", family("bowl-100-5-5-1"), { relaxation: "expansion" }],
];

const table: Record<string, Record<string, unknown>> = {};
for (const [name, problem, options] of trials) {
  const row = table[name] = { relaxation: options.relaxation } as Record<string, unknown>;
  for (const rule of [omegaDivision(), bisection(), halfway]) {
    const { status, value, iterations } = await problem.solve({ ...options, plugins: [rule] });
    row.optimum ??= Number(value?.toFixed(5));
    row[rule.name] = status === "optimal" ? iterations : status;
  }
}
console.log("Iterations to the proven optimum");
console.table(table);
