/** Affine forms, the one representation of numerators, denominators and rows. */

/**
 * The function Σ values[k]·x[indices[k]] + constant, with indices ascending. A form is never changed
 * once made, so builders, snapshots and solves share it. One that lists all n variables is dense:
 * its `values[j]` belongs to variable j.
 */
export interface Form {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly constant: number;
}

let lastIdentity: Int32Array = new Int32Array(0);

/** The indices 0 to n − 1. Dense forms of one problem share a single copy. */
export function identity(n: number): Int32Array {
  if (lastIdentity.length !== n) lastIdentity = new Int32Array(n).map((_, j) => j);
  return lastIdentity;
}

/** The form with these coefficients for variables 0, 1, …; sparse if most of them are zero. */
export function formOf(coefficients: ArrayLike<number>, constant: number): Form {
  const n = coefficients.length;
  let count = 0;
  for (let j = 0; j < n; j++) if (coefficients[j] !== 0) count++;
  return packedForm(coefficients, count, constant);
}

/** As {@link formOf}, for a caller that has counted the non-zero coefficients. */
export function packedForm(coefficients: ArrayLike<number>, count: number, constant: number): Form {
  const n = coefficients.length;
  if (2 * count > n) {
    const values = new Float64Array(n);
    values.set(coefficients);
    return { indices: identity(n), values, constant };
  }
  const indices = new Int32Array(count);
  const values = new Float64Array(count);
  for (let j = 0, k = 0; k < count; j++) {
    if (coefficients[j] === 0) continue;
    indices[k] = j;
    values[k++] = coefficients[j];
  }
  return { indices, values, constant };
}

export function constantForm(constant: number): Form {
  return formOf([], constant);
}

export function scaled({ indices, values, constant }: Form, factor: number): Form {
  if (factor === 1) return { indices, values, constant };
  const product = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) product[k] = factor * values[k];
  return { indices, values: product, constant: factor * constant };
}

/** The form whose every coefficient, and constant, is `join` of those of `a` and `b`. */
export function combined(a: Form, b: Form, join: (a: number, b: number) => number): Form {
  const indices: number[] = [];
  const values: number[] = [];
  for (let s = 0, t = 0; s < a.indices.length || t < b.indices.length;) {
    const j = Math.min(a.indices[s] ?? Infinity, b.indices[t] ?? Infinity);
    const left = a.indices[s] === j ? a.values[s++] : 0;
    const value = join(left, b.indices[t] === j ? b.values[t++] : 0);
    if (value === 0) continue;
    indices.push(j);
    values.push(value);
  }
  const constant = join(a.constant, b.constant);
  return { indices: Int32Array.from(indices), values: Float64Array.from(values), constant };
}

export function valueAt({ indices, values, constant }: Form, x: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k] * x[indices[k]];
  return sum + constant;
}

/** The sum of the terms' magnitudes at `x`: the scale of the rounding in {@link valueAt}. */
export function sizeAt({ indices, values, constant }: Form, x: Float64Array): number {
  let sum = Math.abs(constant);
  for (let k = 0; k < values.length; k++) sum += Math.abs(values[k] * x[indices[k]]);
  return sum;
}

/** Adds `factor` times the form's coefficients to the dense vector `target`. */
export function addTo(target: Float64Array, factor: number, { indices, values }: Form): void {
  for (let k = 0; k < values.length; k++) target[indices[k]] += factor * values[k];
}

/** The coefficient of variable `j`. */
export function coefficient({ indices, values }: Form, j: number): number {
  if (j < indices.length && indices[j] === j) return values[j];
  let low = 0;
  let high = indices.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (indices[middle] < j) low = middle + 1;
    else high = middle;
  }
  return low < indices.length && indices[low] === j ? values[low] : 0;
}

/** How many coefficients these forms store. */
export function entriesOf(forms: readonly Form[]): number {
  return forms.reduce((sum, form) => sum + form.values.length, 0);
}

/** Whether the form has no variable in it. */
export function isConstant({ values }: Form): boolean {
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) return false;
  return true;
}

/** The form that is variable j. */
export function variableForm(j: number): Form {
  return { indices: Int32Array.of(j), values: Float64Array.of(1), constant: 0 };
}
