/** The ratios as dense rows over the variables that are left once equalities are put to work. */
import { floats } from "../../arrays.ts";
import { addTo, type Affine } from "../../model/affine.ts";
import { doubtOn } from "../../model/feasibility.ts";
import { EPSILON } from "../../model/interval.ts";
import type { Presolved } from "../../presolve/presolved.ts";
import type { Task, WorkCounter } from "../../task.ts";

/** Substitution may change a ratio by at most this share of its scale; otherwise it is not done. */
const MOST_ERROR = 1e-9;
/** An equality is used only if its pivot is this share of the terms that made it. */
const SOUND_PIVOT = 1e-6;

export interface Reduced {
  /** The variables that the ratios are written in. */
  readonly kept: Int32Array;
  /**
   * For each ratio: its numerator's coefficients, constant and error, then the same for its
   * denominator. On the region, each function is within its error of the true one.
   */
  readonly table: Float64Array;
  /** The same for each row. */
  readonly rows: Float64Array;
}

/** A dense function that, on the region, is within `error` of the function it was made from. */
interface Inexact {
  readonly values: Float64Array;
  constant: number;
  error: number;
}

export function* reduce(
  presolved: Presolved,
  counter: WorkCounter,
  substitute: boolean = true,
): Task<Reduced> {
  const { region: { n, rows, lower, upper }, ratios } = presolved;
  const reach = upper.map((high, j) => Math.max(-lower[j], high));
  const sizeOf = ({ values, constant }: Inexact): number =>
    values.reduce((size, value, j) => size + Math.abs(value) * reach[j], Math.abs(constant));
  const equalities: (Inexact & { pivot: number; size: number })[] = [];

  /** Subtracts the multiple of each equality that removes its pivot. */
  function rewrite(affine: Affine, values: Float64Array, error: number): Inexact {
    addTo(values.fill(0), 1, affine);
    const result = { values, constant: affine.constant, error };
    for (const equality of equalities) {
      const factor = values[equality.pivot] / equality.values[equality.pivot];
      if (factor === 0) continue;
      result.error += 2 * EPSILON * (sizeOf(result) + Math.abs(factor) * equality.size) +
        Math.abs(factor) * equality.error;
      for (let j = 0; j < n; j++) values[j] -= factor * equality.values[j];
      values[equality.pivot] = 0;
      result.constant -= factor * equality.constant;
    }
    return result;
  }

  for (const row of substitute ? rows : []) {
    if (row.op !== "=") continue;
    const equality = rewrite(row.affine, floats(n), doubtOn(row, presolved.region));
    const swings = equality.values.map((value, j) => Math.abs(value) * (upper[j] - lower[j]));
    const widest = Math.max(...swings);
    if (widest * SOUND_PIVOT > equality.error) {
      equalities.push({ ...equality, pivot: swings.indexOf(widest), size: sizeOf(equality) });
    }
    if (counter.spend(8 * n * (equalities.length + 1))) yield;
  }

  const pivots = new Set(equalities.map(({ pivot }) => pivot));
  const kept = Int32Array.from(lower.keys()).filter((j) => !pivots.has(j));
  const stride = kept.length + 2, values = floats(n);
  function* tabulate(affines: Affine[], errors: number[] = []): Task<Float64Array> {
    const table = floats(affines.length * stride);
    let at = 0;
    for (const [f, affine] of affines.entries()) {
      const { constant, error } = rewrite(affine, values, errors[f] ?? 0);
      for (let k = 0; k < kept.length; k++) table[at++] = values[kept[k]];
      table[at++] = constant;
      table[at++] = error;
      if (counter.spend(6 * n * (equalities.length + 1) + 20)) yield;
    }
    return table;
  }
  const halves: Affine[] = [];
  for (const { numerator, denominator } of ratios) halves.push(numerator, denominator);
  const table = yield* tabulate(halves);
  if (ratios.some(({ least }, i) => table[2 * (i + 1) * stride - 1] > MOST_ERROR * least)) {
    return yield* reduce(presolved, counter, false);
  }
  const doubts = rows.map((row) => doubtOn(row, presolved.region));
  return { kept, table, rows: yield* tabulate(rows.map(({ affine }) => affine), doubts) };
}
