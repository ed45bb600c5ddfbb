/**
 * Proofs about unbounded boxes, in exact arithmetic.
 *
 * There, the slope of a basic variable must be exactly zero, and so must a ray's along a row that it
 * follows. No floating-point numbers make them so. The engine's numbers are corrected by solving for
 * those zeros in integers.
 */
import { type Affine, coefficient, sizeAt } from "../model/affine.ts";
import { roundingOf } from "../model/feasibility.ts";
import { type Box, EPSILON } from "../model/interval.ts";
import type { Row } from "../model/model.ts";
import type { Task, WorkCounter } from "../task.ts";
import type { Combination } from "./combination.ts";
import type { Lp, Term } from "./lp.ts";

/** A slope below this share of its terms' magnitudes is meant to be zero. */
const MEANT_AS_ZERO = 1e-9;
/** A row that adds less than this share of the objective has its weight from rounding. */
const STRAY_WEIGHT = 1e-13;
/** On decimals, a proof needs this share of its terms' magnitudes to spare. */
const CLEAR_MARGIN = 1e-12;
/** Beyond this many equations or unknowns, elimination in integers takes too long. */
const MOST_ROWS = 200;
/** The cost of one step on long integers, for each earlier pivot, in floating-point operations. */
const LONG_STEP = 200;

const bits = new DataView(new ArrayBuffer(8));

/** The power of two that the last digit of a non-zero double stands for. */
function lastPlace(value: number): number {
  bits.setFloat64(0, value);
  return Math.max((bits.getUint16(0) >> 4) & 0x7ff, 1) - 1075;
}

/** Makes doubles integers, by one power of two that suits all that it has been shown. */
class IntegerScale {
  shift = 0;

  cover(values: ArrayLike<number>): void {
    for (let k = 0; k < values.length; k++) {
      if (values[k] !== 0) this.shift = Math.max(this.shift, -lastPlace(values[k]));
    }
  }

  *coverAffines(terms: readonly { affine: Affine }[], counter: WorkCounter): Task {
    for (const { affine: { values, constant } } of terms) {
      this.cover(values);
      this.cover([constant]);
      if (counter.spend(8 * values.length + 20)) yield;
    }
  }

  integer(value: number): bigint {
    if (value === 0) return 0n;
    const place = lastPlace(value);
    return BigInt(value / 2 ** place) << BigInt(place + this.shift);
  }
}

/**
 * 1 if the least value of `objective` plus the LP's weighted rows is proved positive, 0 if it is
 * proved at least zero, and −1 otherwise. With `anyRange`, bounded variables' slopes are corrected too.
 */
export function* exactSign(
  lp: Lp,
  objective: readonly Term[],
  prices: Combination,
  counter: WorkCounter,
  anyRange: boolean = false,
): Task<number> {
  const { box: { lower, upper }, region: { n, rows, unit } } = lp;
  let used: (Row & Term)[] = [];
  rows.forEach((row, f) => lp.weight[f] && used.push({ ...row, weight: lp.weight[f] }));
  if (anyRange) {
    const sizeOf = ({ affine, weight }: Term): number => Math.abs(weight) * sizeAt(affine, unit);
    const stray = STRAY_WEIGHT * objective.reduce((sum, term) => sum + sizeOf(term), 0);
    used = used.filter((row) => sizeOf(row) > stray).map((row) => eased(row, lp.box));
  }
  const terms = [...used, ...objective];
  const level = used.length > MOST_ROWS
    ? undefined
    : levelVariables(lp, used, terms, prices, anyRange);
  if (!level) return -1;

  const scaling = new IntegerScale();
  yield* scaling.coverAffines(terms, counter);
  [lower, upper, terms.map(({ weight }) => weight)].forEach((values) => scaling.cover(values));
  const dot = (weights: bigint[], pick: (affine: Affine) => number): bigint =>
    terms.reduce((sum, { affine }, t) => sum + weights[t] * scaling.integer(pick(affine)), 0n);

  const guesses = terms.map(({ weight }) => scaling.integer(weight));
  const equations: bigint[][] = [];
  for (const j of level.slice(0, 2 * MOST_ROWS)) {
    const entries = used.map(({ affine }) => scaling.integer(coefficient(affine, j)));
    equations.push([...entries, -dot(guesses, (affine) => coefficient(affine, j))]);
    if (counter.spend(2 * LONG_STEP * terms.length)) yield;
  }
  const weights = yield* corrected(guesses, equations, used.length, counter);
  if (used.some(({ op }, t) => op === "<=" ? weights[t] < 0n : op === ">=" && weights[t] > 0n)) {
    return -1;
  }

  let least = dot(weights, (affine) => affine.constant) << BigInt(scaling.shift);
  for (let j = 0; j < n; j++) {
    const z = dot(weights, (affine) => coefficient(affine, j));
    if (counter.spend(LONG_STEP * terms.length)) yield;
    if (z === 0n) continue;
    const end = z > 0n ? lower[j] : upper[j];
    if (!Number.isFinite(end)) return -1;
    least += z * scaling.integer(end);
  }
  return Math.sign(Number(least));
}

/** The row less its doubt, so that it holds whatever the rounding was; unchanged if a variable's sign is open. */
function eased(row: Row & Term, { lower, upper }: Box): Row & Term {
  const { affine, sizes, weight } = row, ease = 4 * EPSILON * Math.sign(weight);
  if (!sizes || sizes.indices.some((j, k) => sizes.values[k] > 0 && lower[j] < 0 && upper[j] > 0)) {
    return row;
  }
  const values = affine.values.map((a, k) =>
    a - ease * sizes.values[k] * (lower[affine.indices[k]] >= 0 ? 1 : -1)
  );
  return {
    affine: { ...affine, values, constant: affine.constant - ease * sizes.constant },
    op: weight > 0 ? "<=" : ">=",
    weight,
  };
}

/**
 * The unbounded variables whose slopes are meant to be zero, the clearest first. Undefined where
 * floating point already shows that no small correction can give a proof.
 */
function levelVariables(
  { box: { lower, upper }, region: { n, unit } }: Lp,
  rows: readonly Row[],
  terms: readonly Term[],
  { slope, magnitude }: Combination,
  anyRange: boolean,
): number[] | undefined {
  let least = 0, size = 0;
  const add = (term: number): void => {
    least += term;
    size += Math.abs(term);
  };
  for (const { affine, weight } of terms) add(weight * affine.constant);
  const doubt = (j: number): number =>
    upper[j] === Infinity && lower[j] === -Infinity ? -1 : Math.abs(slope[j]) / magnitude[j];
  const isOpen = (j: number): boolean => anyRange || upper[j] - lower[j] === Infinity;
  let steepest = size;
  for (let j = 0; j < n; j++) steepest = Math.max(steepest, magnitude[j] * unit[j]);
  const level: number[] = [];
  for (let j = 0; j < n; j++) {
    if (magnitude[j] === 0 || (lower[j] === 0 && upper[j] === 0)) continue;
    const term = slope[j] * (slope[j] > 0 ? lower[j] : upper[j]);
    // A weight that is itself only rounding leaves a slope in which nothing cancels.
    const stray = (term === -Infinity || (anyRange && term < 0)) &&
      Math.abs(slope[j]) * unit[j] <= MEANT_AS_ZERO * steepest;
    if (stray || (isOpen(j) && doubt(j) <= MEANT_AS_ZERO)) level.push(j);
    else add(term);
  }
  // A margin that the rounding of the caller's decimals could have made proves no region empty.
  const exact = rows.every(({ affine, sizes }) =>
    !sizes?.constant && !sizes?.values.some(Boolean) &&
    (anyRange || (roundingOf(affine.constant) === 0 && affine.values.every(Number.isSafeInteger)))
  );
  const hopeful = Number.isFinite(least) && least >= (exact ? -MEANT_AS_ZERO : CLEAR_MARGIN) * size;
  return hopeful && (level.length > 0 || anyRange)
    ? level.sort((a, b) => doubt(a) - doubt(b))
    : undefined;
}

/**
 * Whether there is a direction, at or near `ray`, in which `falling` falls and which no row and no
 * bound of the box stops.
 */
export function* isExactRay(
  ray: Float64Array,
  falling: Affine,
  rows: readonly Row[],
  { lower, upper }: Box,
  counter: WorkCounter,
): Task<boolean> {
  const moving: number[] = [];
  for (let j = 0; j < ray.length; j++) if (ray[j] !== 0) moving.push(j);
  const scaling = new IntegerScale();
  yield* scaling.coverAffines([...rows, { affine: falling }], counter);
  scaling.cover(ray);
  const entriesOf = (affine: Affine): bigint[] =>
    moving.map((j) => scaling.integer(coefficient(affine, j)));
  const dot = (entries: bigint[], steps: bigint[]): bigint =>
    entries.reduce((sum, entry, k) => sum + entry * steps[k], 0n);

  // Each row that the direction breaks becomes an equation, until it breaks none.
  const guesses = moving.map((j) => scaling.integer(ray[j]));
  const followed: bigint[][] = [];
  let steps = guesses;
  for (let before = -1; before < followed.length;) {
    before = followed.length;
    for (const { affine, op } of rows) {
      const entries = entriesOf(affine), slope = dot(entries, steps);
      if ((slope > 0n && op !== ">=") || (slope < 0n && op !== "<=")) followed.push(entries);
      if (followed.length > MOST_ROWS) return false;
      if (counter.spend(LONG_STEP * moving.length)) yield;
    }
    if (before === followed.length) break;
    const equations = followed.map((entries) => [...entries, -dot(entries, guesses)]);
    steps = yield* corrected(guesses, equations, moving.length, counter);
  }
  const isFree = (j: number, k: number): boolean =>
    steps[k] === 0n || !Number.isFinite(steps[k] > 0n ? upper[j] : lower[j]);
  return moving.every(isFree) && dot(entriesOf(falling), steps) < 0n;
}

/**
 * A positive multiple of the guesses plus changes to the first `unknowns` of them. The changes solve
 * each equation that is independent of those before it, by fraction-free Gauss–Jordan elimination
 * (Bareiss). The last entry of an equation is its right-hand side.
 */
function* corrected(
  guesses: bigint[],
  equations: bigint[][],
  unknowns: number,
  counter: WorkCounter,
): Task<bigint[]> {
  const pivots = new Map<number, bigint[]>();
  let scale = 1n;
  for (const equation of equations) {
    const column = equation.findIndex((entry, t) => t < unknowns && entry !== 0n);
    if (column < 0) continue;
    const pivot = equation[column];
    for (const other of equations) {
      if (other === equation) continue;
      const factor = other[column];
      equation.forEach((entry, t) => other[t] = (other[t] * pivot - factor * entry) / scale);
      if (counter.spend(LONG_STEP * unknowns * (pivots.size + 1))) yield;
    }
    scale = pivot;
    pivots.set(column, equation);
  }
  const sign = scale < 0n ? -1n : 1n;
  return guesses.map((guess, t) => sign * (guess * scale + (pivots.get(t)?.[unknowns] ?? 0n)));
}
