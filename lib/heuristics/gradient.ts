import { addTo } from "../model/affine.ts";
import type { RatioTerm } from "../model/model.ts";
import type { Objective } from "../model/objective.ts";
import { termAt, termSlope } from "../model/terms.ts";
import type { Task, WorkCounter } from "../task.ts";

/** Writes the objective's gradient at the point where its ratios have these halves, and gives its value. */
export function* findGradient(
  gradient: Float64Array,
  ratios: readonly RatioTerm[],
  { numerators, denominators }: Pick<Objective, "numerators" | "denominators">,
  counter: WorkCounter,
): Task<number> {
  let value = 0;
  gradient.fill(0);
  for (let i = 0; i < ratios.length; i++) {
    const inverse = 1 / denominators[i], ratio = numerators[i] * inverse;
    const rate = termSlope(ratios[i], ratio) * inverse;
    addTo(gradient, rate, ratios[i].numerator);
    addTo(gradient, -ratio * rate, ratios[i].denominator);
    value += termAt(ratios[i], ratio);
    if (counter.spend(4 * ratios[i].numerator.values.length + 30)) yield;
  }
  return value;
}
