/**
 * Which coffees should a shop put on 100 cm of shelf? Customers of three kinds each choose among
 * what is offered, or buy nothing, by a logit model. The data are made up.
 */
import { ratioProblem } from "../mod.ts";

const SHELF_CM = 100;
const products = [
  { name: "house", margin: 2, width: 30 },
  { name: "value", margin: 1, width: 30 },
  { name: "espresso", margin: 4, width: 20 },
  { name: "decaf", margin: 3, width: 20 },
  { name: "organic", margin: 5, width: 25 },
  { name: "single_origin", margin: 7, width: 25 },
  { name: "pods", margin: 6, width: 40 },
  { name: "instant", margin: 2, width: 15 },
];
/** `appeal` is each product's logit weight, where buying nothing has the weight 1. */
const segments = [
  { name: "thrifty", share: 0.5, appeal: [2, 4, 0.2, 0.3, 0.1, 0, 0.1, 1.5] },
  { name: "hurried", share: 0.3, appeal: [1, 0.5, 0.5, 0.4, 0.2, 0.1, 3, 2] },
  { name: "keen", share: 0.2, appeal: [0.5, 0, 3, 0.3, 2, 1.5, 0.2, 0] },
];

const problem = ratioProblem()
  .variables(products.map(({ name }) => name))
  .subjectTo([products.map(({ width }) => width)], [SHELF_CM])
  .binary()
  .maximize();
for (const { share, appeal } of segments) {
  problem.ratio(products.map(({ margin }, j) => share * margin * appeal[j]), 0, appeal, 1);
}

const { status, value, variables, ratios } = await problem.solve();
if (status !== "optimal") throw new Error(`The solve ended as ${status}.`);

const offered = products.filter(({ name }) => variables[name] === 1);
console.log(`Offer: ${offered.map(({ name }) => name).join(", ")}`);
console.log(`Shelf used: ${offered.reduce((sum, { width }) => sum + width, 0)} of ${SHELF_CM} cm`);
console.log(`Margin per customer: ${value.toFixed(4)}`);
segments.forEach(({ name }, i) => console.log(`  from the ${name}: ${ratios[i].toFixed(4)}`));
