/** A close, finite box around a region. */
import { RatioError } from "../errors.ts";
import type { Environment } from "../lp/lp.ts";
import { type Model, type Row, variableName } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { tightenedCoefficients } from "./coefficients.ts";
import { enclose, type Runaway, tighten } from "./enclose.ts";
import { regionOf } from "./region.ts";

/** An LP's tolerances follow the box, so tightening is repeated while it shrinks this much. */
const MUCH_SMALLER = 1e-3;
const MOST_TIGHTENINGS = 6;

/** The same region in a close, finite box, or a variable that runs away. */
export function* bounded(model: Model, region: Region, env: Environment): Task<Region | Runaway> {
  if (!isBounded(region)) {
    const box = yield* enclose(region, env);
    if ("variable" in box) return box;
    region = yield* regionOf(model, region.rows, box, env.counter);
  }
  return yield* tightened(model, region, env);
}

function* tightened(model: Model, region: Region, env: Environment): Task<Region> {
  for (let round = 0; round < MOST_TIGHTENINGS; round++) {
    const box = yield* tighten(region, env);
    if (!box) break;
    const before = region.unit;
    region = yield* regionOf(model, region.rows, box, env.counter);
    if (!hasShrunk(before, region)) break;
  }
  return region;
}

function hasShrunk(before: Float64Array, { unit }: Region): boolean {
  return unit.some((length, j) => length < MUCH_SMALLER * before[j]);
}

/** Smaller coefficients give closer bounds, and those smaller coefficients again. */
export function* withoutBigM(model: Model, region: Region, env: Environment): Task<Region> {
  for (let round = 0; round < MOST_TIGHTENINGS && region.integers.length > 0; round++) {
    const rows: Row[] = [];
    for (const row of region.rows) {
      rows.push(tightenedCoefficients(row, region));
      if (env.counter.spend(8 * row.affine.values.length + 20)) yield;
    }
    if (rows.every((row, f) => row === region.rows[f])) break;
    const before = region.unit;
    region = yield* regionOf(model, rows, region, env.counter);
    if (isBounded(region)) region = yield* tightened(model, region, env);
    if (!hasShrunk(before, region)) break;
  }
  return region;
}

export function unbounded(model: Model, { variable, direction }: Runaway): RatioError {
  const [way, bound] = direction > 0 ? ["grow", "an upper"] : ["fall", "a lower"];
  return new RatioError(
    "unbounded_region",
    `The region is unbounded: ${variableName(model, variable)} can ${way} without end. ` +
      `Give it ${bound} bound, or add a constraint that limits it.`,
    { variable },
  );
}
