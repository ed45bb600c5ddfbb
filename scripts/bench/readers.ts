/** Models of public data sets, from the text of their files. Each says where to get those. */
import type { Problem } from "../../mod.ts";
import { type DenseRatio, times } from "../../lib/lab/mod.ts";

function numbers(text: string): number[] {
  return text.trim().split(/\s+/).map(Number);
}

function choice(ratios: DenseRatio[], op: "<=" | "=", count: number): Problem {
  const ones = ratios[0].d.map(() => 1);
  const constraints = [{ a: ones, op, b: count }];
  return { sense: "maximize", ratios, constraints, upper: 1, integer: [...ones.keys()] };
}

/**
 * Maximum capture: open `count` sites so as to win the most customers, who choose by a logit on
 * cost. `beta` is their sensitivity to cost, and `alpha` scales the competitor's. Haase and Müller's
 * set (2014) and OR-Library's `capa` are at github.com/robinlegault/CBCFLP.
 */
export function capture(text: string, alpha: number, beta: number, count: number): Problem {
  const [customers, sites, rivals, ...rest] = numbers(text);
  const line = (k: number, i: number): number => rest[k * customers + i];
  const ratios = times(customers, (i) => {
    const theirs = times(rivals, (k) => alpha * beta * line(1 + k, i));
    const top = Math.max(...theirs);
    const rival = top + Math.log(theirs.reduce((sum, u) => sum + Math.exp(u - top), 0));
    const d = times(sites, (j) => Math.exp(beta * line(1 + rivals + j, i) - rival));
    return { c: d.map((v) => line(0, i) * v), alpha: 0, d, gamma: 1 };
  });
  return choice(ratios, "=", count);
}

/**
 * A mixed-logit assortment of at most `count` products; buying nothing has the weight `v0`. The sets
 * of Şen, Atamtürk and Kaminsky (2018) are at github.com/giangph-or/CPAO.
 */
export function logit(text: string, v0: number, count: number, weighted: boolean): Problem {
  const [n, classes, ...rest] = numbers(text);
  const line = (k: number): number[] => rest.slice(k * n, (k + 1) * n);
  const ratios = times(classes, (i) => {
    const share = weighted ? rest[2 * classes * n + i] : 1 / classes;
    const d = line(i), price = line(classes + i);
    return { c: d.map((v, j) => share * price[j] * v), alpha: 0, d, gamma: v0 };
  });
  return choice(ratios, "<=", count);
}

interface Market {
  u: number[][];
  price: number[][];
  v0: number[];
  omega: number[];
}

/**
 * A mixed-logit assortment of any size, from a group such as `100_10`. The problems of Guo, Lagzi,
 * Wang and others (2025) are at github.com/wch444/Assortment-Benchmark.
 */
export function assortment(text: string, group: string, index: number): Problem {
  const { u, price: [price], v0, omega }: Market = JSON.parse(text)[group].data[index];
  return {
    sense: "maximize",
    ratios: u.map((d, i) => ({
      c: d.map((utility, j) => omega[i] * price[j] * utility),
      alpha: 0,
      d,
      gamma: v0[i],
    })),
    upper: 1,
    integer: [...price.keys()],
  };
}

/**
 * Data envelopment analysis with common weights: one for each input and output, so that the units'
 * efficiencies, each at most 1, have the largest sum. The tables are in the R package Benchmarking.
 */
export function commonWeights(table: string, inputs: string[], outputs: string[]): Problem {
  const [header, ...units] = table.trim().replaceAll('"', "").split(/\r?\n/)
    .map((line) => line.split(";"));
  const pick = (unit: string[], names: string[]): number[] =>
    names.map((name) => Number(unit[header.indexOf(name)]));
  const ratios = units.map((unit) => ({
    c: [...inputs.map(() => 0), ...pick(unit, outputs)],
    alpha: 0,
    d: [...pick(unit, inputs), ...outputs.map(() => 0)],
    gamma: 0,
  }));
  return {
    sense: "maximize",
    ratios,
    constraints: [
      ...ratios.map(({ c, d }) => ({ a: c.map((v, j) => v - d[j]), op: "<=" as const, b: 0 })),
      { a: [...inputs.map(() => 1), ...outputs.map(() => 0)], op: "=", b: 1 },
    ],
  };
}
