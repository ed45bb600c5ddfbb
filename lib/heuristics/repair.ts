/** An LP's point breaks rows by its tolerance. This moves it back onto them. */
import { addTo, type Form, formOf, valueAt } from "../model/form.ts";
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
    // An LP's point has few variables off their bounds, so the rows are cut down to those.
    const movable = [...mobility!.keys()].filter((j) => mobility![j] > 0);
    const places = new Int32Array(n).fill(-1);
    movable.forEach((j, place) => places[j] = place);
    const forms: Form[] = [];
    for (const { form } of held) {
      forms.push(restricted(form, movable, places, point.value(form)));
      if (pace.spend(4 * form.values.length + 200)) yield;
    }
    const move = yield* projection(forms, Float64Array.from(movable, (j) => mobility![j]), pace);
    for (const [place, j] of movable.entries()) {
      if (move[place] === 0) continue;
      if (!Number.isFinite(move[place])) return false;
      x[j] = snapped(region, j, x[j] + move[place], ARRIVED * Math.abs(move[place]));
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

/** The form in the moves of the `movable` variables, from a point where it has this `value`. */
function restricted(form: Form, movable: number[], places: Int32Array, value: number): Form {
  if (form.values.length === places.length) {
    return formOf(movable.map((j) => form.values[j]), value);
  }
  const indices = form.indices.map((j) => places[j]);
  const values = form.values.filter((_, k) => indices[k] >= 0);
  return { indices: indices.filter((place) => place >= 0), values, constant: value };
}

/** The shortest move, weighted by `mobility`, that brings every form to zero (Craig's method). */
function* projection(forms: Form[], mobility: Float64Array, pace: Pace): Task<Float64Array> {
  const scales = forms.map(({ indices, values }) => {
    let norm = 0;
    for (let k = 0; k < values.length; k++) norm += values[k] * values[k] * mobility[indices[k]];
    return norm > 0 ? 1 / norm : 0;
  });
  const misses = forms.map(({ constant }) => -constant);
  const missed = (): number => misses.reduce((sum, miss, f) => sum + miss * miss * scales[f], 0);
  const pull = new Float64Array(mobility.length), direction = pull.slice(), move = pull.slice();
  const start = missed();
  let now = start;
  for (let step = 0; step < Math.min(forms.length + 2, MOST_STEPS) && now > 1e-12 * start; step++) {
    for (const [f, form] of forms.entries()) {
      addTo(pull, misses[f] * scales[f], form);
      if (pace.spend(2 * form.values.length + 20)) yield;
    }
    let length = 0;
    for (let j = 0; j < mobility.length; j++) {
      length += (direction[j] = mobility[j] * pull[j]) * pull[j];
    }
    // The rows contradict each other, as far as rounding lets one tell.
    if (!(length > 1e-14 * now)) break;
    const distance = now / length;
    for (const [f, form] of forms.entries()) {
      misses[f] -= distance * valueAt({ ...form, constant: 0 }, direction);
      if (pace.spend(2 * form.values.length + 20)) yield;
    }
    const kept = missed() / now;
    now *= kept;
    for (let j = 0; j < mobility.length; j++) {
      move[j] += distance * direction[j];
      pull[j] *= kept;
    }
  }
  return move;
}
