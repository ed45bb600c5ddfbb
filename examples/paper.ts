/** The paper's two examples: by its own method with live progress, then by the default. */
import type { Solution } from "../mod.ts";
import { firstExample, secondExample } from "./paper_problems.ts";

function summary({ status, value, x, iterations }: Solution): string {
  const point = x?.map((entry) => Number(entry.toFixed(6))).join(", ");
  const steps = iterations === 1 ? "1 iteration" : `${iterations} iterations`;
  return `${status}: ${value?.toFixed(7)} at (${point}) in ${steps}`;
}

const examples = [
  { title: "Example 1", problem: firstExample(), absoluteGap: 1e-9 },
  { title: "Example 2", problem: secondExample(), absoluteGap: 1e-6 },
];

for (const { title, problem, absoluteGap } of examples) {
  console.log(`${title}, to a gap of ${absoluteGap.toExponential()}`);
  console.log("  iteration  open        value        bound      gap");
  const solver = problem.solve({ relaxation: "shen-li", absoluteGap });
  for await (const { iteration, open, value, bound, gap, improved } of solver) {
    console.log(
      improved ? "*" : " ",
      String(iteration).padStart(9),
      String(open).padStart(5),
      value?.toFixed(7).padStart(12),
      bound?.toFixed(7).padStart(12),
      gap?.toExponential(1).padStart(8),
    );
  }
  console.log(`The paper's method  ${summary(await solver)}`);
  console.log(`The default         ${summary(await problem.solve({ absoluteGap }))}\n`);
}
