/**
 * A transport plan. Three quarries each run one fleet, and four building sites need gravel. Every
 * fleet is judged by its profit per hour, and the plan seeks the greatest sum of the three rates.
 * The figures are made up.
 */
import { type NamedVector, ratioProblem } from "../mod.ts";

const sites = ["Bridge", "Harbour", "School", "Tunnel"];
const demand = [140, 90, 60, 110]; // tonnes

// Profit (€) and hours for a tonne to each site; then a week's fixed costs and idle hours.
const quarries = [
  {
    name: "North",
    stock: 180,
    profit: [14, 9, 16, 7],
    hours: [0.2, 0.34, 0.3, 0.12],
    cost: 400,
    idle: 9,
  },
  {
    name: "River",
    stock: 160,
    profit: [8, 15, 10, 13],
    hours: [0.26, 0.18, 0.11, 0.3],
    cost: 300,
    idle: 6,
  },
  {
    name: "Ridge",
    stock: 150,
    profit: [12, 11, 6, 17],
    hours: [0.15, 0.25, 0.2, 0.33],
    cost: 350,
    idle: 8,
  },
];

// One variable for each route: the tonnes from a quarry to a site.
const route = (quarry: string, site: string): string => `${quarry}_${site}`;
const from = (quarry: string, perTonne: number[]): NamedVector =>
  Object.fromEntries(sites.map((site, s) => [route(quarry, site), perTonne[s]]));
const into = (site: string): NamedVector =>
  Object.fromEntries(quarries.map(({ name }) => [route(name, site), 1]));

const problem = ratioProblem()
  .variables(quarries.flatMap(({ name }) => sites.map((site) => route(name, site))))
  .subjectTo(sites.map(into), "=", demand)
  .maximize();
for (const { name, stock, profit, cost, hours, idle } of quarries) {
  problem.ratio(from(name, profit), -cost, from(name, hours), idle);
  problem.subjectTo([from(name, sites.map(() => 1))], [stock]);
}

const { status, value, bound, variables, ratios } = await problem.solve();
if (status !== "optimal") throw new Error(`The solve ended as ${status}.`);

console.table(Object.fromEntries(quarries.map(({ name }, q) => [name, {
  ...Object.fromEntries(
    sites.map((site) => [site, Number(variables[route(name, site)].toFixed(1))]),
  ),
  "€ per hour": Number(ratios[q].toFixed(2)),
}])));
console.log(`${status}: the fleets earn ${value.toFixed(2)} € per hour together.`);
console.log(`No plan earns more than ${bound.toFixed(2)}.`);
