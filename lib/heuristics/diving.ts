/** Diving: round a fractional variable, propagate, solve the LP again, until the point is integral. */
import { copyOf } from "../arrays.ts";
import type { SafeLp } from "../lp/safe_lp.ts";
import type { Affine } from "../model/affine.ts";
import { type Box, clamp, copyBox } from "../model/interval.ts";
import { EMPTY, propagateRow } from "../model/propagate.ts";
import { best } from "../select.ts";
import type { Task, WorkCounter } from "../task.ts";

/** One dive solves at most this many LPs. */
const MOST_LPS = 60;
/** A value this near to an integer needs no rounding. */
const INTEGRALITY = 1e-9;

/**
 * An integral point near `start`, if a dive finds one. The LP's cost is the objective's gradient at
 * `start`, and its box is the region's again afterwards.
 */
export function* dive(
  lp: SafeLp,
  gradient: Affine,
  start: Float64Array,
  counter: WorkCounter,
): Task<Float64Array | undefined> {
  const { region, region: { rows, integers, isInteger } } = lp;
  let box = copyBox(region), x = start, found: Float64Array | undefined;
  function* tryWith(change: (box: Box) => void): Task<boolean> {
    const trial = copyBox(box);
    change(trial);
    for (const row of rows) {
      if (propagateRow(row, trial, isInteger) === EMPTY) return false;
      if (counter.spend(8 * row.affine.values.length + 20)) yield;
    }
    lp.setBox(trial);
    yield* lp.minimize({ affine: gradient, weight: 1 });
    if (lp.hasPoint()) [box, x] = [trial, copyOf(lp.x)];
    return lp.hasPoint();
  }

  // The gradient says little far from the start, so the dive keeps to the integers around it if it can.
  const around = (spare: number) => ({ lower, upper }: Box): void => {
    for (const j of integers) {
      const at = clamp(start[j], lower[j], upper[j]);
      lower[j] = Math.max(lower[j], Math.floor(at + INTEGRALITY) - spare);
      upper[j] = Math.min(upper[j], Math.ceil(at - INTEGRALITY) + spare);
    }
  };
  for (let spare = 0, solved = 0; spare <= 1 && !found; spare++) {
    box = copyBox(region);
    for (let open = yield* tryWith(around(spare)); open && solved < MOST_LPS; solved++) {
      const fraction = (j: number): number => x[j] - Math.floor(x[j]);
      const fractional = integers.filter((j) => Math.abs(x[j] - Math.round(x[j])) > INTEGRALITY);
      if (fractional.length === 0) {
        found = x;
        break;
      }
      // Rounding up settles a choice or opens a switch, where rounding down only moves the fraction.
      const [j] = best(fractional, 1, fraction), floor = Math.floor(x[j]);
      open = (yield* tryWith(({ lower }) => lower[j] = floor + 1)) ||
        (yield* tryWith(({ upper }) => upper[j] = floor));
    }
  }
  lp.setBox(region);
  return found;
}
