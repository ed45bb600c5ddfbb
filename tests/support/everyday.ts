/** Seeded, mid-sized problems of the kinds that users make, each with a planted feasible point. */
import type { Comparison as Op } from "../../mod.ts";

interface Ratio {
  c: number[];
  alpha: number;
  d: number[];
  gamma: number;
}

interface Problem {
  sense: "minimize" | "maximize";
  ratios: Ratio[];
  linear?: { c: number[]; constant: number };
  constraints: { a: number[]; op: Op; b: number }[];
  ratioConstraints: (Ratio & { op: Op; value: number })[];
  lower: (number | null)[];
  upper: (number | null)[];
  integer: number[];
}

export interface Planted {
  problem: Problem;
  /** Feasible, to within the rounding of decimals. */
  point: number[];
  /** A relative gap alone where the objective is far below 1, as the documentation advises. */
  options: { relativeGap?: number };
}

const list = <T>(n: number, make: (j: number) => T): T[] =>
  Array.from({ length: n }, (_, j) => make(j));
const dot = (a: number[], x: number[]): number => a.reduce((sum, v, j) => sum + v * x[j], 0);
/** The number as a user would type it. */
const typed = (value: number): number => Number(value.toPrecision(14)) + 0;

/** A problem under construction, and its source of random numbers. */
class Draft implements Planted {
  problem: Problem = {
    sense: "minimize",
    ratios: [],
    constraints: [],
    ratioConstraints: [],
    lower: [],
    upper: [],
    integer: [],
  };
  point: number[] = [];
  options: Planted["options"] = {};
  #state: number;

  constructor(kind: string, seed: number) {
    this.#state = [...kind].reduce((h, c) => Math.imul(h, 31) + c.charCodeAt(0) | 0, seed * 7919);
    if (this.chance(0.5)) this.problem.sense = "maximize";
  }

  get n(): number {
    return this.point.length;
  }
  random(): number {
    let t = this.#state = this.#state + 0x6d2b79f5 | 0;
    t = Math.imul(t ^ t >>> 15, t | 1);
    t ^= t + Math.imul(t ^ t >>> 7, t | 61);
    return ((t ^ t >>> 14) >>> 0) / 2 ** 32;
  }
  chance(share: number): boolean {
    return this.random() < share;
  }
  int(low: number, high: number): number {
    return low + Math.floor(this.random() * (high - low + 1));
  }
  /** A count, with small ones the more likely. */
  size(low: number, high: number): number {
    return Math.floor(low * ((high + 1) / low) ** this.random());
  }
  /** A number with two decimal places. */
  real(low: number, high: number): number {
    return this.int(Math.round(100 * low), Math.round(100 * high)) / 100;
  }
  pick<T>(...choices: T[]): T {
    return choices[this.int(0, choices.length - 1)];
  }
  vector(low: number, high: number, density = 1): number[] {
    const a = list(this.n, () => this.chance(density) ? this.real(low, high) : 0);
    if (!a.some((v) => v !== 0)) a[this.int(0, this.n - 1)] = high;
    return a;
  }
  /** A dense vector from pairs of index and value. */
  of(...entries: [number, number][]): number[] {
    const a = list(this.n, () => 0);
    for (const [j, value] of entries) a[j] += value;
    return a;
  }

  variable(lower: number | null, upper: number | null, at: number, isInteger = false): number {
    this.problem.lower.push(lower);
    this.problem.upper.push(upper);
    if (isInteger) this.problem.integer.push(this.n);
    return this.point.push(at) - 1;
  }
  reals(count: number, low: number, high: number): number[] {
    return list(count, () => this.variable(low, high, this.real(low, high)));
  }
  integers(count: number, low: number, high: number): number[] {
    return list(count, () => this.variable(low, high, this.int(low, high), true));
  }
  row(a: number[], op: Op, b: number): void {
    this.problem.constraints.push({ a, op, b: typed(b) });
  }
  /** A row that the planted point meets, with up to `slack` of its value to spare. */
  rowAround(a: number[], op: Op, slack = 0.2): void {
    const at = dot(a, this.point), spare = Math.round(this.random() * slack * Math.abs(at));
    this.row(a, op, op === "=" ? at : op === "<=" ? at + spare : at - spare);
  }
  rows(count: number, low: number, density = 1, slack = 0.2): void {
    for (let k = 0; k < count; k++) {
      this.rowAround(this.vector(low, 10, density), this.pick("<=", "<=", ">="), slack);
    }
  }
  /** A ratio whose denominator is positive on the (finite) box. */
  ratio(lowC: number, lowD: number, density = 1): Ratio {
    const { lower, upper } = this.problem;
    const c = this.vector(lowC, 10, density), d = this.vector(lowD, 10, density);
    const least = d.reduce((sum, v, j) => sum + (v && v * (v > 0 ? lower[j]! : upper[j]!)), 0);
    return {
      c,
      alpha: this.real(0, 20),
      d,
      gamma: Math.ceil(Math.max(0, -least)) + this.int(1, 20),
    };
  }
  ratios(count: number, lowC = 0, lowD = 0, density = 1): void {
    for (let i = 0; i < count; i++) this.problem.ratios.push(this.ratio(lowC, lowD, density));
  }
  /** A limit, to two places, that the planted point meets. */
  limit(ratio: Ratio): void {
    const at = (dot(ratio.c, this.point) + ratio.alpha) / (dot(ratio.d, this.point) + ratio.gamma);
    const op = this.pick<Op>("<=", ">=");
    const value = (op === "<=" ? Math.ceil(100 * at) : Math.floor(100 * at)) / 100;
    this.problem.ratioConstraints.push({ ...ratio, op, value });
  }
  /** Up to 30 ratios, but not many of both ratios and variables, which is documented as hard. */
  ratioCount(): number {
    return this.size(2, this.n <= 10 ? 30 : this.n <= 20 ? 12 : 7);
  }
  weigh(weight: () => number): void {
    for (const ratio of this.problem.ratios) {
      const w = weight();
      ratio.c = ratio.c.map((v) => typed(v * w));
      ratio.alpha = typed(ratio.alpha * w);
    }
  }
}

function general(g: Draft, density = g.pick(1, 0.5)): void {
  g.reals(g.size(5, 40), 0, g.pick(1, 10, 100));
  g.ratios(g.ratioCount(), g.pick(0, -10), 0, density);
  g.rows(g.size(1, 12), g.pick(0, -5), density);
}

function mixed(g: Draft): void {
  g.integers(g.size(2, 12), 0, g.pick(1, 5, 20));
  g.reals(g.size(3, 20), 0, 10);
  const density = g.pick(1, 0.4);
  g.ratios(g.size(2, 8), g.pick(0, -10), 0, density);
  g.rows(g.size(1, 8), g.pick(0, -5), density);
  if (g.chance(0.4)) g.rowAround(g.vector(0, 10), "=");
}

/** Production with set-ups: x ≤ M·y, and sometimes a least lot. */
function fixedCharge(g: Draft, M: number): void {
  const k = g.size(3, 14), on = list(k, (j) => j === 0 || g.chance(0.5));
  const x = on.map((is) => g.variable(0, null, is ? g.real(5, 50) : 0));
  const y = on.map((is) => g.variable(0, 1, +is, true));
  const lots = g.chance(0.5);
  for (let j = 0; j < k; j++) {
    g.row(g.of([x[j], 1], [y[j], -M]), "<=", 0);
    if (lots) g.row(g.of([x[j], 1], [y[j], -5]), ">=", 0);
  }
  const on_ = (js: number[], low: number, high: number) =>
    js.map((j): [number, number] => [j, g.real(low, high)]);
  g.rowAround(g.of(...on_(x, 1, 1)), g.pick(">=", "="));
  if (g.chance(0.6)) g.rowAround(g.of(...on_(x, 1, 5)), "<=", 0.5);
  if (g.chance(0.5)) g.rowAround(g.of(...on_(y, 1, 1)), "<=");
  g.problem.sense = "minimize";
  for (let i = g.size(2, 5); i > 0; i--) {
    const c = g.of(...on_(x, 1, 10), ...on_(y, 10, 200));
    g.problem.ratios.push({
      c,
      alpha: g.int(0, 100),
      d: g.of(...on_(x, 1, 5)),
      gamma: g.int(1, 20),
    });
  }
}

/** Rescales each continuous variable, row and ratio by a power of ten. */
function rescale(g: Draft): void {
  const { ratios, constraints, lower, upper, integer } = g.problem;
  const unit = list(g.n, (j) => integer.includes(j) ? 1 : 10 ** g.int(-3, 7));
  const per = (a: number[], factor: number) => a.map((v, j) => typed(v * factor / unit[j]));
  unit.forEach((u, j) => {
    g.point[j] = typed(g.point[j] * u);
    lower[j] &&= typed(lower[j]! * u);
    upper[j] &&= typed(upper[j]! * u);
  });
  for (const row of constraints) {
    const factor = 10 ** g.int(-3, 7);
    Object.assign(row, { a: per(row.a, factor), b: typed(row.b * factor) });
  }
  for (const r of ratios) {
    const bottom = 10 ** g.int(-3, 7), top = bottom * 10 ** g.int(0, 2);
    [r.c, r.alpha] = [per(r.c, top), typed(r.alpha * top)];
    [r.d, r.gamma] = [per(r.d, bottom), typed(r.gamma * bottom)];
  }
}

/** Bounds that only stand for "large". Rows limit some of the variables. */
function loose(g: Draft, bound: number, isInteger: boolean): void {
  (isInteger ? g.integers : g.reals).call(g, g.size(5, isInteger ? 10 : 20), 0, 10);
  g.ratios(g.size(2, 6), 0, 0, g.pick(1, 0.6));
  g.rows(g.size(1, 5), g.pick(0, -5), 0.5);
  if (g.chance(0.5)) {
    const sign = g.problem.sense === "minimize" ? 1 : -1;
    g.problem.linear = { c: g.vector(0.01, 0.2).map((v) => sign * v), constant: 0 };
  }
  g.problem.upper.fill(bound);
}

const MAKERS = {
  dense: (g: Draft) => general(g, 1),
  sparse: (g: Draft) => general(g, g.pick(0.15, 0.3)),
  equalities(g: Draft) {
    general(g);
    for (let k = g.size(1, g.n / 2); k > 0; k--) g.rowAround(g.vector(-5, 10, 0.5), "=");
    // A total that the other rows already imply.
    const [first, second] = g.problem.constraints.filter(({ op }) => op === "=");
    if (second && g.chance(0.5)) g.rowAround(first.a.map((v, j) => typed(v + second.a[j])), "=");
  },
  transport(g: Draft) {
    const rows = g.int(2, 5), columns = g.int(3, 8), isInteger = g.chance(0.3);
    list(
      rows * columns,
      () => g.variable(0, null, isInteger ? g.int(0, 20) : g.real(0, 20), isInteger),
    );
    for (let s = 0; s < rows; s++) g.rowAround(list(g.n, (j) => +(j % rows === s)), "=");
    for (let t = 0; t < columns; t++) g.rowAround(list(g.n, (j) => +((j / rows | 0) === t)), "=");
    g.ratios(g.size(2, 6), 0, 0, g.pick(1, 0.4));
  },
  bigM: (g: Draft) => fixedCharge(g, g.pick(100, 1e3, 1e4)),
  hugeM: (g: Draft) => fixedCharge(g, g.pick(1e6, 1e7, 1e9)),
  /** Either one row holds or another. */
  disjunction(g: Draft) {
    const count = g.size(4, 14), M = g.pick(1e4, 1e6, 1e9);
    g.reals(count, 0, 10);
    const switches = g.integers(g.size(1, 8), 0, 1);
    for (const y of switches) {
      for (const side of [0, 1]) {
        const a = g.vector(-5, 10, 0.6).fill(0, count);
        const b = Math.ceil(dot(a, g.point)) - (g.point[y] === side ? 0 : g.int(0, 30));
        a[y] = side ? M : -M;
        g.row(a, "<=", b + side * M);
      }
    }
    g.ratios(g.size(2, 6), g.pick(0, -10));
    for (const { c, d } of g.problem.ratios) c.fill(0, count), d.fill(0, count);
  },
  binary(g: Draft) {
    g.integers(g.size(8, 18), 0, 1);
    g.ratios(g.size(2, 30), g.pick(0, -10), g.pick(0, 0, -3), g.pick(1, 0.4));
    g.rows(g.int(0, 3), g.pick(0, -5), 0.7);
    if (g.chance(0.4)) g.rowAround(list(g.n, () => 1), g.pick("=", "<="));
  },
  integer(g: Draft) {
    g.integers(g.int(5, 7), g.pick(0, 0, -2), g.int(2, 4));
    g.ratios(g.size(2, 20), g.pick(0, -10), g.pick(0, -5), g.pick(1, 0.4));
    g.rows(g.int(0, 4), g.pick(0, -5), 0.6);
    if (g.chance(0.3)) g.rowAround(list(g.n, () => g.int(0, 5)), "=");
    if (g.chance(0.3)) g.problem.linear = { c: g.vector(-0.3, 0.3), constant: 0 };
  },
  wideInteger(g: Draft) {
    g.integers(g.size(5, 25), 0, g.pick(20, 100, 1e3, 1e5));
    g.ratios(g.size(2, 8), g.pick(0, -10), 0, g.pick(1, 0.4));
    g.rows(g.size(1, 6), g.pick(0, -5), 0.7);
    if (g.chance(0.3)) g.rowAround(list(g.n, () => g.int(1, 9)), "=");
  },
  /** Jobs to machines, with one ratio for each machine. */
  assignment(g: Draft) {
    const machines = g.int(2, 5), jobs = g.int(3, 8);
    for (let t = 0; t < jobs; t++) {
      const chosen = g.int(0, machines - 1);
      list(machines, (m) => g.variable(0, 1, +(m === chosen), true));
    }
    for (let t = 0; t < jobs; t++) g.row(list(g.n, (j) => +((j / machines | 0) === t)), "=", 1);
    for (let m = 0; m < machines; m++) {
      const own = () => list(g.n, (j) => j % machines === m ? g.real(1, 10) : 0);
      g.problem.ratios.push({ c: own(), alpha: g.int(0, 5), d: own(), gamma: g.int(1, 5) });
      if (g.chance(0.5)) g.rowAround(own(), "<=", 0.5);
    }
  },
  mixed,
  limits(g: Draft) {
    general(g);
    for (let k = g.size(1, 6); k > 0; k--) g.limit(g.ratio(0, 0, g.pick(1, 0.4)));
    if (g.chance(0.5)) g.limit(structuredClone(g.problem.ratios[0]));
  },
  integerLimits(g: Draft) {
    g.integers(g.int(5, 6), 0, g.int(3, 6));
    g.ratios(g.size(2, 12), g.pick(0, -10), 0, g.pick(1, 0.5));
    g.rowAround(list(g.n, () => g.int(1, 9) / 10), g.pick("<=", ">=", "="), 0);
    for (let k = g.int(1, 3); k > 0; k--) {
      const c = list(g.n, () => g.int(80, 100) / 100);
      g.limit({ c, alpha: 1, d: list(g.n, () => 1), gamma: 1 });
    }
  },
  linear(g: Draft) {
    general(g);
    const scale = g.pick(1, 0.1, 0.01, 1e-4);
    g.problem.linear = { c: g.vector(-5, 5).map((v) => typed(v * scale)), constant: g.int(-9, 9) };
  },
  negative(g: Draft) {
    for (let j = g.size(5, 30); j > 0; j--) {
      g.reals(1, ...g.pick<[number, number]>([-10, 10], [-10, -1], [-5, 0]));
    }
    g.ratios(g.ratioCount(), -10, -10, g.pick(1, 0.4));
    g.rows(g.size(1, 10), -10, 0.6);
    for (const r of g.problem.ratios) {
      if (g.chance(0.3)) [r.d, r.gamma] = [r.d.map((v) => 0 - v), -r.gamma];
    }
  },
  proportional(g: Draft) {
    if (g.chance(0.3)) mixed(g);
    else general(g);
    const { ratios } = g.problem;
    ratios.length = Math.min(ratios.length, 5);
    for (let k = g.size(1, 12); k > 0; k--) {
      const { c, alpha, d, gamma } = g.pick(...ratios), f = g.pick(1, 2, 0.1, 1.19, -1, 1000);
      const times = (a: number[]) => a.map((v) => typed(v * f));
      const top = g.pick(c, times(c), times(d), c.map((v) => 0 - v), g.vector(-10, 10));
      ratios.push({ c: [...top], alpha, d: times(d), gamma: typed(gamma * f) });
    }
  },
  money(g: Draft) {
    if (g.chance(0.4)) mixed(g);
    else general(g);
    if (g.chance(0.3)) g.rowAround(g.vector(1, 10), "=");
    rescale(g);
  },
  loose1e6: (g: Draft) => loose(g, 1e6, false),
  loose1e9: (g: Draft) => loose(g, 1e9, false),
  looseInteger: (g: Draft) => loose(g, g.pick(1e4, 1e6), true),
  tiny(g: Draft) {
    if (g.chance(0.4)) mixed(g);
    else general(g);
    g.weigh(() => g.pick(1e-7, 1e-7, 1e-9));
    g.options = { relativeGap: 1e-6 };
  },
  huge(g: Draft) {
    if (g.chance(0.4)) mixed(g);
    else general(g);
    g.weigh(() => g.pick(1, 1e6, 1e9, 1e12));
  },
  /** Common weights for efficiency scores: no constants, and each score at most 1. */
  efficiency(g: Draft) {
    const inputs = g.int(2, 5), outputs = g.int(2, 5), least = g.pick(1e-6, 1e-4);
    list(inputs, () => g.variable(least, null, 1));
    list(outputs, () => g.variable(least, null, least));
    const scale = list(g.n, () => g.pick(1, 1, 100));
    for (let i = g.size(4, 25); i > 0; i--) {
      const data = g.vector(1, 10).map((v, j) => typed(v * scale[j]));
      const c = [...data].fill(0, 0, inputs), d = [...data].fill(0, inputs);
      g.problem.ratios.push({ c, alpha: 0, d, gamma: 0 });
      g.problem.ratioConstraints.push({ c, alpha: 0, d, gamma: 0, op: "<=", value: 1 });
    }
    g.rowAround(list(g.n, (j) => +(j < inputs)), "=");
    g.problem.sense = "maximize";
  },
  /** Delay on links, load / (capacity − load), where rows keep each load below its capacity. */
  queue(g: Draft) {
    const isInteger = g.chance(0.3);
    list(g.size(5, 24), () => g.variable(0, null, g.int(1, 10), isInteger));
    const demands = g.int(1, Math.floor(g.n / 2)), margin = g.pick(0.9, 0.99, 0.999);
    for (let t = 0; t < demands; t++) g.rowAround(list(g.n, (j) => +(j % demands === t)), "=");
    for (let i = g.size(3, 20); i > 0; i--) {
      const c = g.vector(1, 1, 0.3), gamma = Math.ceil(dot(c, g.point) * g.real(1.15, 2));
      g.problem.ratios.push({ c, alpha: 0, d: c.map((v) => 0 - v), gamma });
      g.row(c, "<=", margin * gamma);
    }
    g.problem.sense = "minimize";
  },
  /** Ordering costs K/x + h·x, on shared budgets. */
  lotSize(g: Draft) {
    const isInteger = g.chance(0.5), upper = g.pick(1e3, 1e6, null);
    list(
      g.size(5, 30),
      () => g.variable(isInteger ? 1 : g.pick(1, 1e-3), upper, g.int(5, 100), isInteger),
    );
    for (let j = 0; j < g.n; j++) {
      g.problem.ratios.push({ c: g.of(), alpha: g.int(100, 50000), d: g.of([j, 1]), gamma: 0 });
    }
    g.problem.linear = { c: g.vector(0.1, 5), constant: 0 };
    for (let k = g.int(1, 3); k > 0; k--) g.rowAround(g.vector(1, 10), "<=");
    g.problem.sense = "minimize";
  },
  /** Free variables that rows define: each ratio is one variable over another. */
  defined(g: Draft) {
    const x = g.reals(g.size(3, 16), 0, 10), pairs = list(g.size(2, 8), () => g.ratio(-5, 0));
    const define = (a: number[], constant: number) =>
      g.variable(null, null, typed(dot(a, g.point) + constant));
    const places = pairs.map((r) => [define(r.c, r.alpha), define(r.d, r.gamma)]);
    const wide = (a: number[]) => x.map((j): [number, number] => [j, a[j]]);
    pairs.forEach(({ c, alpha, d, gamma }, i) => {
      const [top, bottom] = places[i];
      g.row(g.of(...wide(c), [top, -1]), "=", 0 - alpha);
      g.row(g.of(...wide(d), [bottom, -1]), "=", 0 - gamma);
      g.problem.ratios.push({ c: g.of([top, 1]), alpha: 0, d: g.of([bottom, 1]), gamma: 0 });
    });
    g.rowAround(g.vector(1, 10).fill(0, x.length), g.pick("<=", ">="));
  },
  /** One ratio, on a region that may be unbounded. */
  open(g: Draft) {
    if (g.chance(0.3)) g.integers(g.int(1, 4), 0, 5);
    g.reals(g.size(5, 30), 0, 10);
    g.ratios(1, g.pick(0, -10), 0, g.pick(1, 0.7));
    g.rows(g.size(1, 10), g.pick(0, -5), 0.5);
    if (g.chance(0.4)) g.rowAround(g.vector(-10, 10, 0.6), "=");
    g.problem.upper = g.problem.upper.map((u) => g.chance(0.8) ? null : u);
  },
};

export type Kind = keyof typeof MAKERS;
export const KINDS = Object.keys(MAKERS) as Kind[];

/** The problem, a feasible point of it, and the options to solve it with. */
export function plant(kind: Kind, seed: number): Planted {
  const draft = new Draft(kind, seed);
  MAKERS[kind](draft);
  return { problem: draft.problem, point: draft.point, options: draft.options };
}
