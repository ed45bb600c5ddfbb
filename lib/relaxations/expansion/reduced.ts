/** The ratios as dense rows over the variables that are left once equalities are put to work. */
import { addTo, type Form } from "../../model/form.ts";
import { EPSILON } from "../../model/interval.ts";
import type { Prepared } from "../../prepare/prepared.ts";
import type { Pace, Task } from "../../task.ts";

/** Substitution may blur a ratio by at most this share of its scale; otherwise it is not done. */
const MOST_BLUR = 1e-9;
/** An equality is used only if its pivot is this share of the terms that made it. */
const SOUND_PIVOT = 1e-6;

export interface Reduced {
  /** The variables that the ratios are written in. */
  readonly kept: Int32Array;
  /**
   * For each ratio: its numerator's coefficients, constant and blur, then the same for its
   * denominator. On the region, each form is within its blur of the true one.
   */
  readonly table: Float64Array;
  /** The same for each row. */
  readonly rows: Float64Array;
}

/** A dense form that, on the region, is within `blur` of the form it was made from. */
interface Blurred {
  readonly values: Float64Array;
  constant: number;
  blur: number;
}

export function* reduce(prepared: Prepared, pace: Pace, substitute: boolean = true): Task<Reduced> {
  const { region: { n, rows, lower, upper }, ratios } = prepared;
  const reach = upper.map((high, j) => Math.max(-lower[j], high));
  const sizeOf = ({ values, constant }: Blurred): number =>
    values.reduce((size, value, j) => size + Math.abs(value) * reach[j], Math.abs(constant));
  const equalities: (Blurred & { pivot: number; size: number })[] = [];

  /** Subtracts the multiple of each equality that removes its pivot. */
  function rewrite(form: Form, values: Float64Array): Blurred {
    addTo(values.fill(0), 1, form);
    const result = { values, constant: form.constant, blur: 0 };
    for (const equality of equalities) {
      const factor = values[equality.pivot] / equality.values[equality.pivot];
      if (factor === 0) continue;
      result.blur += 2 * EPSILON * (sizeOf(result) + Math.abs(factor) * equality.size) +
        Math.abs(factor) * equality.blur;
      for (let j = 0; j < n; j++) values[j] -= factor * equality.values[j];
      values[equality.pivot] = 0;
      result.constant -= factor * equality.constant;
    }
    return result;
  }

  for (const { form, op } of substitute ? rows : []) {
    if (op !== "=") continue;
    const equality = rewrite(form, new Float64Array(n));
    const swings = equality.values.map((value, j) => Math.abs(value) * (upper[j] - lower[j]));
    const widest = Math.max(...swings);
    if (widest * SOUND_PIVOT > equality.blur) {
      equalities.push({ ...equality, pivot: swings.indexOf(widest), size: sizeOf(equality) });
    }
    if (pace.spend(8 * n * (equalities.length + 1))) yield;
  }

  const pivots = new Set(equalities.map(({ pivot }) => pivot));
  const kept = Int32Array.from(lower.keys()).filter((j) => !pivots.has(j));
  const stride = kept.length + 2, values = new Float64Array(n);
  function* tabulate(forms: Form[]): Task<Float64Array> {
    const table = new Float64Array(forms.length * stride);
    let at = 0;
    for (const form of forms) {
      const { constant, blur } = rewrite(form, values);
      for (let k = 0; k < kept.length; k++) table[at++] = values[kept[k]];
      table[at++] = constant;
      table[at++] = blur;
      if (pace.spend(6 * n * (equalities.length + 1) + 20)) yield;
    }
    return table;
  }
  const halves: Form[] = [];
  for (const { numerator, denominator } of ratios) halves.push(numerator, denominator);
  const table = yield* tabulate(halves);
  if (ratios.some(({ least }, i) => table[2 * (i + 1) * stride - 1] > MOST_BLUR * least)) {
    return yield* reduce(prepared, pace, false);
  }
  return { kept, table, rows: yield* tabulate(rows.map(({ form }) => form)) };
}
