/** An LP's point breaks rows by its tolerance. This moves it back onto them. */
import { addTo, valueAt } from "../model/form.ts";
import { clamp, EPSILON } from "../model/interval.ts";
import type { Row } from "../model/model.ts";
import { Point } from "../model/point.ts";
import { excess, type Region, ROW_TOLERANCE } from "../model/region.ts";
import type { Pace, Task } from "../task.ts";

/** A row broken by less than this share of its terms is left alone. */
const CLEAN = 8 * EPSILON;
/** A move that ends this near to a bound or to zero, for its length, was meant to end there. */
const ARRIVED = 1e-6;
/** A value this many units from a bound, or from zero, is probably an LP's rounding. */
const DUST = 1e-13;
/** A short decimal has up to six places. */
const DECIMALS = 1e6;
/** From this round on, variables may leave their bounds. */
const FREEING_ROUND = 3;
const MOST_ROUNDS = 8;
const MOST_STEPS = 60;

/** Changes `x` a little so that it is feasible; false if that fails. */
export function* repair(
  region: Region,
  x: Float64Array,
  pace: Pace,
  keepWhole: boolean = true,
): Task<boolean> {
  const { n, rows, lower, upper, unit, whole } = region;
  for (let j = 0; j < n; j++) x[j] = clamp(x[j], lower[j], upper[j]);
  const point = new Point();
  const held = new Set<Row>();
  let mobility: Float64Array | undefined;
  for (let round = 0;; round++) {
    let clean = true, feasible = true;
    point.moveTo(x);
    for (const row of rows) {
      const before = point.work;
      const broken = excess(row, point.value(row.form));
      if (!(broken <= CLEAN * point.size)) clean = false;
      if (!(broken <= ROW_TOLERANCE * point.size)) feasible = false;
      if (row.op === "=" || broken > CLEAN * point.size) held.add(row);
      if (pace.spend(point.work - before)) yield;
    }
    if (clean || (feasible && round > 0) || round === MOST_ROUNDS) return feasible;

    if (round === 0 || round === FREEING_ROUND) {
      mobility = unit.map((length, j) => {
        const room = Math.min(x[j] - lower[j], upper[j] - x[j], Math.abs(x[j]), length);
        const fixed = (keepWhole && whole[j]) || lower[j] === upper[j];
        return fixed ? 0 : round === 0 ? room * length : length * length;
      });
    }
    const move = yield* projection([...held], x, mobility!, pace);
    for (let j = 0; j < n; j++) {
      if (move[j] === 0) continue;
      if (!Number.isFinite(move[j])) return false;
      x[j] = snapped(region, j, x[j] + move[j], ARRIVED * Math.abs(move[j]));
      if (x[j] === lower[j] || x[j] === upper[j]) mobility![j] = 0;
    }
  }
}

/** Puts each value that is all but on a bound, or a short decimal, there. Says whether any moved. */
export function dust(region: Region, x: Float64Array): boolean {
  let moved = false;
  for (let j = 0; j < x.length; j++) {
    const before = x[j];
    if (before === region.lower[j]) continue;
    const decimal = Math.round(before * DECIMALS) / DECIMALS;
    const near = Math.abs(decimal - before) <= 2 * CLEAN * Math.abs(before);
    x[j] = snapped(region, j, near ? decimal : before, DUST * region.unit[j]);
    moved ||= x[j] !== before;
  }
  return moved;
}

function snapped({ lower, upper }: Region, j: number, value: number, near: number): number {
  if (value - lower[j] <= near) return lower[j];
  if (upper[j] - value <= near) return upper[j];
  return Math.abs(value) <= near ? 0 : value;
}

/** The shortest move, weighted by `mobility`, that makes the rows hold as equations (Craig). */
function* projection(
  rows: Row[],
  x: Float64Array,
  mobility: Float64Array,
  pace: Pace,
): Task<Float64Array> {
  const scales = rows.map(({ form: { indices, values } }) => {
    let norm = 0;
    for (let k = 0; k < values.length; k++) norm += values[k] * values[k] * mobility[indices[k]];
    return norm > 0 ? 1 / norm : 0;
  });
  const misses = rows.map(({ form }) => -valueAt(form, x));
  const missed = (): number => misses.reduce((sum, miss, f) => sum + miss * miss * scales[f], 0);
  const pull = new Float64Array(x.length), direction = pull.slice(), move = pull.slice();
  const start = missed();
  let now = start;
  for (let step = 0; step < Math.min(rows.length + 2, MOST_STEPS) && now > 1e-12 * start; step++) {
    for (const [f, { form }] of rows.entries()) {
      addTo(pull, misses[f] * scales[f], form);
      if (pace.spend(2 * form.values.length + 20)) yield;
    }
    let length = 0;
    for (let j = 0; j < x.length; j++) length += (direction[j] = mobility[j] * pull[j]) * pull[j];
    // The rows contradict each other, as far as rounding lets one tell.
    if (!(length > 1e-14 * now)) break;
    const distance = now / length;
    for (const [f, { form }] of rows.entries()) {
      misses[f] -= distance * valueAt({ ...form, constant: 0 }, direction);
      if (pace.spend(2 * form.values.length + 20)) yield;
    }
    const kept = missed() / now;
    now *= kept;
    for (let j = 0; j < x.length; j++) {
      move[j] += distance * direction[j];
      pull[j] *= kept;
    }
  }
  return move;
}
