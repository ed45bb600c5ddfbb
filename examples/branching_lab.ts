/**
 * Compares branching rules: `deno task example:lab`. With the arguments `study [profile.svg]`, it
 * measures the figures of docs/plugins.md instead.
 */
import {
  type CompareOptions,
  compareRules,
  firstExample,
  formatTable,
  performanceProfile,
  secondExample,
} from "../lib/lab/mod.ts";
import {
  bisection,
  type Node,
  omegaDivision,
  type Plugin,
  pseudoCost,
  type Split,
  strongBranching,
} from "../mod.ts";

const BUILT_IN = [omegaDivision(), bisection(), strongBranching(), pseudoCost()];

/** A rule of our own: bisection's coordinate, cut halfway between ω and the middle. */
const halfway: Plugin = {
  name: "halfway",
  branch({ lower, upper, omega, weights }: Node): Split {
    const scores = weights.map((weight, j) => weight * (upper[j] - lower[j]));
    const index = scores.indexOf(Math.max(...scores));
    return { index, at: (lower[index] + upper[index]) / 4 + omega[index] / 2 };
  },
};

const PAPER = { "paper 1": firstExample(), "paper 2": secondExample() };

/** The problems of each of these sizes, with each seed. */
function seeded(sizes: string[], seeds: number[]): Record<string, string> {
  const names = sizes.flatMap((size) => seeds.map((seed) => `${size}-${seed}`));
  return Object.fromEntries(names.map((name) => [name, name]));
}

async function tour(): Promise<void> {
  const comparison = await compareRules({
    problems: { ...PAPER, ...seeded(["square-5-10-8", "bowl-4-2-2"], [1, 2]) },
    rules: [...BUILT_IN, halfway],
    relaxation: "envelope",
    relativeGap: 1e-4,
    tightening: false,
  });
  const nodes: Record<string, Record<string, number>> = {};
  for (const { problem, rule, statistics } of comparison.runs) {
    (nodes[problem] ??= {})[rule] = statistics.nodes;
  }
  console.log("Nodes to the proven optimum");
  console.table(nodes);
  console.log(`\n${formatTable(comparison)}`);
}

/** Writes the performance profile under the paper's bound to `file`, if one is named. */
async function study(file?: string): Promise<void> {
  const smallSizes = [
    "wide-3-3-3",
    "wide-4-4-4",
    "square-3-5-5",
    "square-4-6-4",
    "tall-4-2-2",
    "bowl-4-2-2",
  ];
  const largerSizes = ["wide-7-10-10", "square-10-20-20", "tall-20-8-8", "bowl-20-5-5"];
  const small = {
    problems: { ...PAPER, ...seeded(smallSizes, [1, 2, 3]) },
    relativeGap: 1e-3,
    maxIterations: 5000,
  };
  const larger = { problems: seeded(largerSizes, [1, 2, 3]), maxIterations: 500 };
  const studies: Record<string, Omit<CompareOptions, "rules">> = {
    "The paper's bound": { ...small, relaxation: "shen-li" },
    "The envelope alone": {
      ...small,
      relaxation: "envelope",
      tightening: false,
      heuristics: false,
    },
    "The whole envelope": { ...small, relaxation: "envelope" },
    "The whole envelope, on larger problems": { ...larger, relaxation: "envelope" },
  };
  for (const [title, options] of Object.entries(studies)) {
    const comparison = await compareRules({ ...options, rules: BUILT_IN });
    console.log(`${title}\n\n${formatTable(comparison)}\n`);
    if (file && options.relaxation === "shen-li") {
      await Deno.writeTextFile(file, performanceProfile(comparison));
    }
  }
}

const [mode, file] = Deno.args;
if (mode === undefined) await tour();
else if (mode === "study") await study(file);
else throw new Error(`Unknown argument "${mode}". Give none, or: study [profile.svg]`);
