/**
 * Efficiency scores for six libraries under one common set of weights: those that give the highest
 * total score while no library scores above 1. The data are made up.
 */
import { ratioProblem } from "../mod.ts";

/** Inputs: staff, and floor space in 100 m². Outputs: loans and visits, in 10,000 a year. */
const libraries = [
  { name: "Central", inputs: { staff: 20, space: 15 }, outputs: { loans: 30, visits: 22 } },
  { name: "Harbour", inputs: { staff: 8, space: 9 }, outputs: { loans: 14, visits: 8 } },
  { name: "Hill", inputs: { staff: 5, space: 3 }, outputs: { loans: 6, visits: 7 } },
  { name: "Market", inputs: { staff: 11, space: 6 }, outputs: { loans: 13, visits: 15 } },
  { name: "Park", inputs: { staff: 7, space: 10 }, outputs: { loans: 8, visits: 9 } },
  { name: "Station", inputs: { staff: 9, space: 4 }, outputs: { loans: 12, visits: 6 } },
];

const problem = ratioProblem()
  .variables(["staff", "space", "loans", "visits"])
  // Scaling all weights alike changes no score. This picks the scale in which they are reported.
  .subjectTo([{ staff: 1, space: 1 }], "=", [1])
  .maximize();
for (const { inputs, outputs } of libraries) {
  problem.ratio(outputs, 0, inputs, 0);
  problem.subjectToRatio({ c: outputs, alpha: 0, d: inputs, gamma: 0 }, "<=", 1);
}

const { status, value, variables, ratios } = await problem.solve();
if (status !== "optimal") throw new Error(`The solve ended as ${status}.`);

const weights = Object.entries(variables).map(([name, weight]) => `${name} ${weight.toFixed(2)}`);
console.log(`Weights: ${weights.join(", ")}`);
libraries.forEach(({ name }, i) => console.log(`${name.padEnd(8)} ${ratios[i].toFixed(3)}`));
console.log(`Total    ${value.toFixed(3)}`);
