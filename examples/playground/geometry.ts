/** A problem of two variables, as shapes in the plane. */
import type { Comparison, Problem, Ratio, Split, Term, TermSum, Vector } from "../../mod.ts";

export type Point = [number, number];
/** The function a·x + b·y + c. As a half-plane, it is where that is at most 0. */
type Affine = [a: number, b: number, c: number];

/** A box, and where it was divided. */
export interface Cut extends Split {
  lower: readonly number[];
  upper: readonly number[];
}

/** Stands in for a missing bound. A region that reaches it is not drawn. */
const FAR = 1e9;
/** An end of a range that is this far out limits nothing. */
const ENDLESS = 1e100;
/** Keeps an equality's segment from being clipped away by rounding. */
const SLACK = 1e-9;

const at = ([a, b, c]: Affine, [x, y]: Point): number => a * x + b * y + c;
const scaled = (f: Affine, factor: number): Affine => f.map((v) => v * factor) as Affine;

function affine(vector: Vector, constant: number): Affine {
  const [a, b] = vector as number[];
  return [a, b, constant];
}

/** NaN where the denominator is zero, since no such point is feasible. */
function termAt({ c, alpha, d, gamma, apply, weight = 1 }: Term, point: Point): number {
  const ratio = at(affine(c, alpha), point) / (at(affine(d, gamma), point) || NaN);
  return weight * (apply === "abs" ? Math.abs(ratio) : apply === "square" ? ratio ** 2 : ratio);
}

/** The terms' sum, or for two of the senses the worst of them, plus the linear term. */
function valueAt(
  { ratios = [], linear }: Partial<TermSum>,
  point: Point,
  sense?: Problem["sense"],
): number {
  const terms = ratios.map((term) => termAt(term, point));
  const worst = sense === "minimax" ? Math.max : sense === "maximin" ? Math.min : undefined;
  const combined = worst && terms.length > 0 ? worst(...terms) : terms.reduce((a, b) => a + b, 0);
  return combined + (linear ? at(affine(linear.c, linear.constant ?? 0), point) : 0);
}

/** In a plain sum, a ratio's coordinate includes its weight. In any other problem it does not. */
function isPlainSum({ sense, ratios = [], sumConstraints = [] }: Problem): boolean {
  const isWorstCase = (sense === "minimax" || sense === "maximin") && ratios.length > 1;
  return !isWorstCase && sumConstraints.length === 0 && ratios.every(({ apply }) => !apply);
}

function weighted({ c, alpha, d, gamma, weight = 1 }: Term): Ratio {
  return { c: (c as number[]).map((v) => weight * v), alpha: weight * alpha, d, gamma };
}

/** Sutherland and Hodgman's clipping of a convex polygon to a half-plane. */
function clipped(polygon: Point[], half: Affine): Point[] {
  const slack = SLACK * Math.abs(half[2]);
  return polygon.flatMap((p, k): Point[] => {
    const q = polygon[(k + 1) % polygon.length];
    const [s, t] = [at(half, p) - slack, at(half, q) - slack];
    const kept = s <= 0 ? [p] : [];
    if (s <= 0 === t <= 0) return kept;
    // From the end nearer to the line, as the other may be far away.
    const [from, to, share] = Math.abs(s) < Math.abs(t) ? [p, q, s / (s - t)] : [q, p, t / (t - s)];
    return [...kept, [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]];
  });
}

function meeting(polygon: Point[], f: Affine, op: Comparison = "<="): Point[] {
  if (op !== ">=") polygon = clipped(polygon, f);
  return op === "<=" ? polygon : clipped(polygon, scaled(f, -1));
}

/** The feasible region, the objective over it, and the search's boxes within it. */
export class Plane {
  /** What the bounds and the linear and ratio constraints leave. */
  readonly region: Point[];
  readonly #problem: Problem;
  /** Each coordinate of the envelope's boxes as a ratio: the variables, the denominators, then the ratios. */
  readonly #coordinates: Ratio[];

  /** The plane of a problem as `toJSON()` writes it, if that has a bounded region in two variables. */
  static of(problem: Problem): Plane | undefined {
    if ((problem.lower as number[]).length !== 2) return;
    const plane = new Plane(problem);
    const bounded = plane.region.flat().every((v) => Math.abs(v) < FAR / 2);
    return bounded && plane.region.length > 0 ? plane : undefined;
  }

  private constructor(problem: Problem) {
    const { constraints = [], ratioConstraints = [], sumConstraints = [] } = problem;
    const [left, bottom] = (problem.lower as number[]).map((v) => v ?? -FAR);
    const [right, top] = (problem.upper as number[]).map((v) => v ?? FAR);
    this.region = [[left, bottom], [right, bottom], [right, top], [left, top]];
    for (const { a, op, b } of constraints) this.region = meeting(this.region, affine(a, -b), op);
    for (const limit of ratioConstraints) {
      this.region = meeting(this.region, this.#excess(limit, limit.value), limit.op);
    }
    const overOne = (c: Vector, alpha: number): Ratio => ({ c, alpha, d: [0, 0], gamma: 1 });
    const terms = [problem, ...sumConstraints].flatMap(({ ratios = [], linear }) =>
      linear ? [...ratios, overOne(linear.c, linear.constant ?? 0)] : ratios
    );
    const denominators = terms.map(({ d, gamma }) => overOne(d, gamma));
    const quotients = isPlainSum(problem) ? terms.map(weighted) : terms;
    this.#coordinates = [overOne([1, 0], 0), overOne([0, 1], 0), ...denominators, ...quotients];
    this.#problem = problem;
  }

  /** The objective, negated if it is to be maximised: lower is better. */
  cost(point: Point): number {
    const { sense } = this.#problem;
    return (sense?.startsWith("max") ? -1 : 1) * valueAt(this.#problem, point, sense);
  }

  /** Whether each sum constraint holds at one of these neighbouring points, or between them. */
  allows(points: Point[]): boolean {
    return (this.#problem.sumConstraints ?? []).every((constraint) => {
      const { op, value } = constraint, sums = points.map((point) => valueAt(constraint, point));
      return (op === ">=" || sums.some((sum) => sum <= value)) &&
        (op === "<=" || sums.some((sum) => sum >= value));
    });
  }

  contains([x, y]: Point): boolean {
    return this.region.every(([px, py], k) => {
      const [qx, qy] = this.region[(k + 1) % this.region.length];
      return (qx - px) * (y - py) >= (qy - py) * (x - px);
    });
  }

  /**
   * The two halves of a divided box. A range of a denominator or of a ratio lies between two
   * straight lines, so the envelope's boxes are polygons too.
   */
  halves({ lower, upper, index, at: place }: Cut): Point[][] {
    // In a race, each box may come from another relaxation. Only the variables are known in all of
    // them, and in an envelope whose ratios the solver has merged.
    const known = lower.length === this.#coordinates.length ? lower.length : 2;
    let cell = this.region;
    for (let j = 0; j < known; j++) {
      // Near a zero of its denominator, a ratio's range may have no end.
      for (const [end, op] of [[lower[j], ">="], [upper[j], "<="]] as const) {
        if (Math.abs(end) < ENDLESS) {
          cell = meeting(cell, this.#excess(this.#coordinates[j], end), op);
        }
      }
    }
    if (index >= known) return [cell];
    const line = this.#excess(this.#coordinates[index], place);
    return [meeting(cell, line), meeting(cell, line, ">=")];
  }

  /** An affine function that has the sign of ratio − value on the region. */
  #excess({ c, alpha, d, gamma }: Ratio, value: number): Affine {
    const [numerator, denominator] = [affine(c, alpha), affine(d, gamma)];
    const sign = Math.sign(this.region.reduce((sum, corner) => sum + at(denominator, corner), 0));
    return numerator.map((v, k) => sign * (v - value * denominator[k])) as Affine;
  }
}
