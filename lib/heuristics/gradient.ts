import { addTo } from "../model/affine.ts";
import type { Fraction } from "../model/model.ts";
import type { Objective } from "../model/objective.ts";
import type { Task, WorkCounter } from "../task.ts";

/** Writes the objective's gradient at the point where its ratios have these halves, and gives its value. */
export function* findGradient(
  gradient: Float64Array,
  ratios: readonly Fraction[],
  { numerators, denominators }: Pick<Objective, "numerators" | "denominators">,
  counter: WorkCounter,
): Task<number> {
  let value = 0;
  gradient.fill(0);
  for (let i = 0; i < ratios.length; i++) {
    const inverse = 1 / denominators[i], ratio = numerators[i] * inverse;
    addTo(gradient, inverse, ratios[i].numerator);
    addTo(gradient, -ratio * inverse, ratios[i].denominator);
    value += ratio;
    if (counter.spend(4 * ratios[i].numerator.values.length + 30)) yield;
  }
  return value;
}
