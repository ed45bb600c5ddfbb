import type { Program } from "../lp/program.ts";
import { type Form, sizeAt, valueAt } from "../model/form.ts";
import type { Box } from "../model/interval.ts";
import { checkedRay, feasiblePoint } from "../prepare/enclose.ts";
import type { Quotient } from "../prepare/prepared.ts";
import type { Task } from "../task.ts";
import type { Relaxation, Workshop } from "./relaxation.ts";

const MOST_STEPS = 200;
/** A slope below this share of its terms' magnitudes is zero, but for the LP's rounding. */
const FLAT = 1e-14;

/**
 * One ratio on an unbounded region, solved at the root by Dinkelbach's steps. At a level λ just
 * below the best value, either N − λD ≥ 0 is proved, or the LP gives a better point or a ray.
 */
export class OpenRatio implements Relaxation {
  readonly root: Box;
  unbounded: boolean = false;
  readonly #workshop: Workshop;
  readonly #ratio: Quotient;
  /** What the objective adds to the ratio. */
  readonly #offset: number = 0;

  constructor(workshop: Workshop) {
    const { region, ratios } = this.#workshop = workshop;
    this.root = region;
    this.#ratio = ratios[0];
    if (ratios.length > 1) this.#offset = ratios[1].numerator.constant;
  }

  *bound(): Task<number> {
    const { incumbent, scout, scout: { program } } = this.#workshop;
    const { numerator, denominator } = this.#ratio;
    if ((yield* program.minimize()) === Infinity) return Infinity;
    if (program.hasPoint()) yield* scout.offer(program.x);

    for (let step = 0, reach = 0.5; step < MOST_STEPS && incumbent.x; step++) {
      const { value, threshold } = incumbent;
      const margin = reach * (value - threshold) + Number.MIN_VALUE;
      const level = value - this.#offset - margin;
      const least = yield* program.minimize(
        { form: numerator, weight: 1 },
        { form: denominator, weight: -level },
      );
      if (least >= 0) return level + this.#offset - Number.EPSILON * Math.abs(value);
      if (program.claim === "unbounded") yield* this.#follow(program);
      else if (program.hasPoint()) yield* scout.offer(program.x);
      if (this.unbounded) break;
      if (incumbent.value === value) reach = reach < 0.9 ? 0.9 : 10 * reach;
    }
    return -Infinity;
  }

  /** Along a ray the ratio tends to a limit, or falls without end. Goes far enough to tell. */
  *#follow(program: Program): Task {
    const { incumbent, scout, context } = this.#workshop;
    const { numerator, denominator } = this.#ratio;
    const ray = checkedRay(program);
    if (!ray) return;
    const slopeOf = (form: Form): number => {
      const linear = { ...form, constant: 0 }, slope = valueAt(linear, ray);
      return Math.abs(slope) > FLAT * sizeAt(linear, ray) ? slope : 0;
    };
    const [fall, rise] = [slopeOf(numerator), slopeOf(denominator)];
    if (fall < 0 && rise === 0) this.unbounded = true;
    if (!(rise > 0)) return;

    // At distance t the ratio exceeds its limit by (N − limit · D) / (D + t · rise).
    const limit = fall / rise;
    const from = (yield* feasiblePoint(program, context)) ?? Float64Array.from(incumbent.x!);
    const above = valueAt(numerator, from) - limit * valueAt(denominator, from);
    const distance = Math.max(above, 0) / (rise * incumbent.gapAt(limit + this.#offset) / 4);
    yield* scout.offer(from.map((at, j) => at + distance * ray[j]));
  }
}
