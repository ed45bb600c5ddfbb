/** A problem that is free of scale is solved at one scale. That takes away the apex and the rays. */
import { floats } from "../arrays.ts";
import { addTo, affineOf, isConstant, sizeAt, valueAt, variableAffine } from "../model/affine.ts";
import { excess } from "../model/feasibility.ts";
import type { Model, Row } from "../model/model.ts";

export interface Cone {
  /** The problem on the rays through its region, at the scale where its denominators add up to 1. */
  readonly model: Model;
  normalise(x: Float64Array): Float64Array;
  /** A point on the same ray that meets the caller's constraints, if there is one. */
  rescale(x: Float64Array): Float64Array;
}

/** A scale is taken this share further than a constraint asks. */
const SPARE = 1e-9;

/**
 * Undefined unless every ratio is free of scale, and the constraints that are not either all hold
 * near the origin or all hold far from it. No denominator may be negative.
 */
export function coneOf(model: Model, unit: Float64Array): Cone | undefined {
  const sums = [model, ...model.sumConstraints ?? []], ratios = sums.flatMap((sum) => sum.ratios);
  const isFree = ratios.length > 0 && model.integers.length === 0 &&
    sums.every(({ linear }) => !linear || isConstant(linear)) &&
    ratios.every(({ numerator, denominator }) =>
      numerator.constant === 0 && denominator.constant === 0
    );
  if (!isFree) return undefined;

  const bounds = (["lower", "upper"] as const).flatMap((side) =>
    [...model[side].entries()].filter(([, end]) => end !== 0 && Number.isFinite(end))
      .map(([j, end]): Row => ({
        affine: { ...variableAffine(j), constant: -end },
        op: side === "lower" ? ">=" : "<=",
      }))
  );
  const scaledRows = [
    ...model.constraints.filter(({ affine }) => affine.constant !== 0),
    ...bounds,
  ];
  const holdsNear = (row: Row): boolean => excess(row, row.affine.constant) < 0;
  const near = scaledRows.every(holdsNear);
  if (!near && scaledRows.some((row) => row.op === "=" || holdsNear(row))) return undefined;

  // The exact sum is positive at every feasible point. The row carries the doubt of its rounding.
  const sum = floats(model.n), sizes = floats(model.n);
  for (const { denominator } of ratios) {
    const weight = 2 ** -Math.round(Math.log2(sizeAt(denominator, unit)));
    addTo(sum, weight, denominator);
    addTo(sizes, weight, { ...denominator, values: denominator.values.map(Math.abs) });
  }
  // A variable that is in no ratio would otherwise be free to run away.
  const used = new Set(
    ratios.flatMap(({ numerator }) =>
      [...numerator.indices].filter((_, k) => numerator.values[k] !== 0)
    ),
  );
  sizes.forEach((size, j) => {
    if (size > 0 || used.has(j)) return;
    sum[j] = (+(model.lower[j] >= 0) - +(model.upper[j] <= 0)) / unit[j];
  });
  const scale = affineOf(sum, 0),
    doubt = { ...scale, values: Float64Array.from(scale.indices, (j) => ratios.length * sizes[j]) };
  const constraints = model.constraints
    .filter(({ affine }) => affine.constant === 0 || !near)
    .map(({ affine, op, sizes }): Row => ({ affine: { ...affine, constant: 0 }, op, sizes }));
  const times = (x: Float64Array, factor: number): Float64Array => x.map((at) => at * factor);
  return {
    model: {
      ...model,
      constraints: [...constraints, { affine: { ...scale, constant: -1 }, op: "=", sizes: doubt }],
      lower: model.lower.map((low) => low >= 0 ? 0 : -Infinity),
      upper: model.upper.map((high) => high <= 0 ? 0 : Infinity),
    },
    normalise: (x) => times(x, 1 / valueAt(scale, x)),
    rescale(x: Float64Array): Float64Array {
      let factor = 1;
      for (const { affine } of scaledRows) {
        const meets = -affine.constant / valueAt({ ...affine, constant: 0 }, x);
        if (meets > 0) {
          factor = near
            ? Math.min(factor, meets * (1 - SPARE))
            : Math.max(factor, meets * (1 + SPARE));
        }
      }
      return times(x, factor);
    },
  };
}
