/**
 * A few columns that reach many rows, such as capacities that serve every hour, make each step
 * dense while they are basic, and each row that they pass costs a step. Benders' cutting planes
 * bring them near their optimum while they stay fixed, which keeps the steps sparse.
 */
import { clamp } from "../../model/interval.ts";
import type { Task, WorkCounter } from "../../task.ts";
import type { Claim } from "../lp.ts";
import { Triplets } from "./matrix.ts";
import { SparseSimplex } from "./simplex.ts";
import { BASIC, FREE, LEAST_PIVOT, type Tableau } from "./tableau.ts";

/** A linking column has at least this many entries, and this many times the average. */
const LEAST_LENGTH = 200, LONGER = 20;
/** Cutting planes converge slowly in more dimensions than this. */
const MOST_LINKING = 16;
const CUTS_PER_COLUMN = 15;
/** A warm solve first gets this many plain steps, which cost about as much as the planes would. */
const PLAIN_STEPS = 100;
/** The planes end when they leave this share of the cost in doubt; plain steps do the rest. */
const NEAR = 1e-6;
/** Each trial lies this share of the way from the best point to the planes' lowest. */
const STRIDE = 0.5;

/** The linking columns, if there are few enough and all are bounded; otherwise none. */
export function linkingColumns({ columns: { start }, lower, upper, size, m }: Tableau): number[] {
  const least = Math.max(LEAST_LENGTH, LONGER * start[size - m] / (size - m)), found: number[] = [];
  for (let j = 0; j < size - m; j++) {
    if (start[j + 1] - start[j] >= least && lower[j] < upper[j]) found.push(j);
  }
  const suit = found.length <= MOST_LINKING && found.every((j) => upper[j] - lower[j] < Infinity);
  return suit ? found : [];
}

export function* solveLinked(
  simplex: SparseSimplex,
  linking: readonly number[],
  counter: WorkCounter,
): Task<Claim> {
  if (!simplex.isCold) {
    const claim = yield* simplex.solve(PLAIN_STEPS);
    if (claim !== "failed") return claim;
  }
  const { tableau } = simplex, { lower, upper, value, state } = tableau;
  const [lows, highs] = [linking.map((j) => lower[j]), linking.map((j) => upper[j])];
  const planes = new Planes(lows, highs, counter);
  function solveAt(point: number[]): Task<Claim> {
    linking.forEach((j, k) => lower[j] = upper[j] = point[k]);
    simplex.boundsChanged();
    return simplex.solve();
  }

  let trial = linking.map((j, k) =>
    simplex.isCold ? (lows[k] + highs[k]) / 2 : clamp(value[j], lows[k], highs[k])
  );
  linking.forEach((j, k) => lower[j] = upper[j] = trial[k]);
  for (const j of linking) yield* simplex.evict(j);
  let best: number[] | undefined, least = Infinity;
  for (;;) {
    const claim = yield* solveAt(trial);
    if (claim !== "optimal" && claim !== "infeasible") break;
    const { height, slopes } = planeOf(tableau, linking, claim === "optimal" ? 1 : 0);
    if (claim === "optimal" && height < least) [best, least] = [trial, height];
    const lowest = yield* planes.add(trial, height, slopes, claim === "optimal");
    if (!lowest || (best && least - lowest.height <= NEAR * Math.abs(least))) break;
    trial = best?.map((at, k) => at + STRIDE * (lowest.point[k] - at)) ?? lowest.point;
  }
  if (best && best !== trial) yield* solveAt(best);
  linking.forEach((j, k) => {
    [lower[j], upper[j]] = [lows[k], highs[k]];
    if (state[j] !== BASIC) state[j] = FREE;
  });
  simplex.boundsChanged();
  return yield* simplex.solve();
}

/** The Lagrangian's least value for the tableau's multipliers, and its slopes on these columns. */
function planeOf(
  { columns: { start, index, value }, cost, dual, lower, upper, size, factor }: Tableau,
  linking: readonly number[],
  costShare: number,
): { height: number; slopes: number[] } {
  const slopeOf = (j: number): number => {
    let slope = costShare * cost[j];
    for (let e = start[j]; e < start[j + 1]; e++) slope -= dual[index[e]] * value[e];
    return slope;
  };
  let height = 0;
  for (let j = 0; j < size; j++) {
    const slope = slopeOf(j), end = slope > 0 ? lower[j] : upper[j];
    if (Number.isFinite(end)) height += slope * end;
  }
  factor.work += 2 * size + start[size];
  return { height, slopes: linking.map(slopeOf) };
}

/** The small LP over the linking columns and a height θ, with a row for each plane. */
class Planes {
  readonly #simplex: SparseSimplex;
  readonly #entries = new Triplets();
  readonly #columns: number;
  #count = 0;

  constructor(lows: number[], highs: number[], counter: WorkCounter) {
    const n = this.#columns = lows.length, m = CUTS_PER_COLUMN * (n + 1);
    const { lower, upper } = (this.#simplex = new SparseSimplex(n + 1, m, counter)).tableau;
    lower.fill(-Infinity).set(lows);
    upper.fill(Infinity).set(highs);
    for (let i = 0; i < m; i++) this.#entries.push(i, n + 1 + i, 1);
  }

  /**
   * Adds height + slopes·(z − at) ≤ θ, or ≤ 0 for a plane that only cuts off an infeasible point.
   * Gives the lowest point under all the planes, unless there is none or no room for more.
   */
  *add(
    at: number[],
    height: number,
    slopes: number[],
    boundsCost: boolean,
  ): Task<{ point: number[]; height: number } | undefined> {
    const simplex = this.#simplex, { lower, cost, value, m } = simplex.tableau;
    const n = this.#columns, i = this.#count++;
    const scale = Math.max(...slopes.map(Math.abs), boundsCost ? 1 : LEAST_PIVOT);
    slopes.forEach((slope, k) => this.#entries.push(i, k, slope / scale));
    if (boundsCost) this.#entries.push(i, n, -(cost[n] = 1) / scale);
    lower[n + 1 + i] = slopes.reduce((sum, slope, k) => sum - slope * at[k], height) / scale;
    simplex.setMatrix(this.#entries);
    if (this.#count === m || (yield* simplex.solve()) !== "optimal") return undefined;
    return { point: Array.from(value.subarray(0, n)), height: value[n] };
  }
}
