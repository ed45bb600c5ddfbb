/**
 * Efficiency scores for six libraries under one common set of weights: those that give the highest
 * total score while no library scores above 1. The data are made up.
 */
import { ratioProblem } from "../mod.ts";

/** Inputs: staff, and floor space in 100 m². Outputs: loans and visits, in 10,000 a year. */
const libraries = [
  { name: "Central", inputs: [20, 15], outputs: [30, 22] },
  { name: "Harbour", inputs: [8, 9], outputs: [14, 8] },
  { name: "Hill", inputs: [5, 3], outputs: [6, 7] },
  { name: "Market", inputs: [11, 6], outputs: [13, 15] },
  { name: "Park", inputs: [7, 10], outputs: [8, 9] },
  { name: "Station", inputs: [9, 4], outputs: [12, 6] },
];
const weights = ["staff", "space", "loans", "visits"];

const problem = ratioProblem()
  .variables(weights)
  // Scaling all weights alike changes no score, so one constraint fixes their scale.
  .subjectTo([[1, 1, 0, 0]], "=", [1])
  .maximize();
for (const { inputs, outputs } of libraries) {
  const score = { c: [0, 0, ...outputs], alpha: 0, d: [...inputs, 0, 0], gamma: 0 };
  problem.ratio(score.c, score.alpha, score.d, score.gamma).subjectToRatio(score, "<=", 1);
}

const { status, value, x, ratios } = await problem.solve();
if (status !== "optimal") throw new Error(`The solve ended as ${status}.`);

console.log(`Weights: ${weights.map((name, j) => `${name} ${x![j].toFixed(2)}`).join(", ")}`);
libraries.forEach(({ name }, i) => console.log(`${name.padEnd(8)} ${ratios![i].toFixed(3)}`));
console.log(`Total    ${value!.toFixed(3)}`);
