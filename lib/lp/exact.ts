/**
 * The sign of a Lagrangian on an unbounded box, in exact arithmetic.
 *
 * There, the slope of a basic variable must be exactly zero, and no floating-point weights make it
 * so. The engine's weights are corrected by solving for those zeros in whole numbers.
 */
import { coefficient, type Form } from "../model/form.ts";
import type { Pace, Task } from "../task.ts";
import type { Combination } from "./combination.ts";
import type { Term } from "./program.ts";
import type { Table } from "./table.ts";

/** A slope below this share of its terms' magnitudes is meant to be zero. */
const MEANT_AS_ZERO = 1e-9;
/** Beyond this many rows with a weight, elimination in whole numbers takes too long. */
const MOST_ROWS = 200;
/** The cost of one step on long integers, for each earlier pivot, in floating-point operations. */
const LONG_STEP = 200;

const bits = new DataView(new ArrayBuffer(8));

/** `value` as mantissa · 2^exponent. */
function dyadic(value: number): { mantissa: bigint; exponent: number } {
  if (value === 0) return { mantissa: 0n, exponent: 0 };
  bits.setFloat64(0, value);
  const biased = (bits.getUint16(0) >> 4) & 0x7ff;
  const digits = (bits.getBigUint64(0) & (2n ** 52n - 1n)) | (biased > 0 ? 2n ** 52n : 0n);
  return { mantissa: value < 0 ? -digits : digits, exponent: Math.max(biased, 1) - 1075 };
}

/**
 * 1 if the least value of `objective` plus the table's weighted rows is proved positive, 0 if it is
 * proved at least zero, and −1 otherwise.
 */
export function* exactSign(
  table: Table,
  objective: readonly Term[],
  { slope, magnitude }: Combination,
  pace: Pace,
): Task<number> {
  const { box: { lower, upper }, region: { n, rows } } = table;
  const open = [...slope.keys()].filter((j) => upper[j] - lower[j] === Infinity);
  const used = rows.map((row, f) => ({ ...row, weight: table.weight[f] })).filter((r) => r.weight);
  if (open.length === 0 || used.length > MOST_ROWS) return -1;
  const terms = [...used, ...objective];

  let shift = 0;
  const cover = (value: number): void => {
    if (Number.isFinite(value)) shift = Math.max(shift, -dyadic(value).exponent);
  };
  for (const { form, weight } of terms) {
    form.values.forEach(cover);
    [form.constant, weight].forEach(cover);
    if (pace.spend(LONG_STEP * form.values.length)) yield;
  }
  for (let j = 0; j < n; j++) [lower[j], upper[j]].forEach(cover);
  const whole = (value: number): bigint => {
    const { mantissa, exponent } = dyadic(value);
    return mantissa << BigInt(exponent + shift);
  };
  const dot = (weights: bigint[], pick: (form: Form) => number): bigint =>
    terms.reduce((sum, { form }, t) => sum + weights[t] * whole(pick(form)), 0n);

  const guesses = terms.map(({ weight }) => whole(weight));
  const doubt = (j: number): number =>
    lower[j] === -upper[j] ? -1 : Math.abs(slope[j]) / magnitude[j];
  const equations = open.filter((j) => magnitude[j] > 0 && doubt(j) <= MEANT_AS_ZERO)
    .sort((a, b) => doubt(a) - doubt(b))
    .slice(0, 2 * MOST_ROWS)
    .map((j) => [
      ...used.map(({ form }) => whole(coefficient(form, j))),
      -dot(guesses, (form) => coefficient(form, j)),
    ]);
  const { scale, changes } = yield* eliminate(equations, used.length, pace);
  const weights = guesses.map((guess, t) => guess * scale + (changes[t] ?? 0n));
  if (used.some(({ op }, t) => op === "<=" ? weights[t] < 0n : op === ">=" && weights[t] > 0n)) {
    return -1;
  }

  let least = dot(weights, (form) => form.constant) << BigInt(shift);
  for (let j = 0; j < n; j++) {
    const z = dot(weights, (form) => coefficient(form, j));
    if (pace.spend(LONG_STEP * terms.length)) yield;
    if (z === 0n) continue;
    const end = z > 0n ? lower[j] : upper[j];
    if (!Number.isFinite(end)) return -1;
    least += z * whole(end);
  }
  return Math.sign(Number(least));
}

/**
 * Fraction-free Gauss–Jordan elimination (Bareiss). `changes / scale` solves each equation that is
 * independent of those before it; the last entry of an equation is its right-hand side.
 */
function* eliminate(
  equations: bigint[][],
  unknowns: number,
  pace: Pace,
): Task<{ scale: bigint; changes: bigint[] }> {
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
      if (pace.spend(LONG_STEP * unknowns * (pivots.size + 1))) yield;
    }
    scale = pivot;
    pivots.set(column, equation);
  }
  const sign = scale < 0n ? -1n : 1n;
  const changes = Array.from({ length: unknowns }, (_, t) => pivots.get(t)?.[unknowns] ?? 0n);
  return { scale: sign * scale, changes: changes.map((change) => sign * change) };
}
