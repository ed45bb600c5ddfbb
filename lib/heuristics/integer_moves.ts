/** Rounding, greedy construction, and a local search that moves one or two integers by one. */
import { copyOf, floats } from "../arrays.ts";
import { valueAt } from "../model/affine.ts";
import { excess } from "../model/feasibility.ts";
import { sizeOn } from "../model/interval.ts";
import { Point } from "../model/point.ts";
import { LOCKED_DOWN, LOCKED_UP, type Region } from "../model/region.ts";
import type { Presolved, Quotient } from "../presolve/presolved.ts";
import { best } from "../select.ts";
import type { Task, WorkCounter } from "../task.ts";
import { type Columns, columnsOf } from "./columns.ts";

/** A pair starts with one of this many most promising single moves. */
const PAIRED_MOVES = 24;
/** One search ends after this many rounds of moves, or this much arithmetic and as many passes over the problem. */
const MOST_ROUNDS = 400, MOST_WORK = 1e7, MOST_PASSES = 200;
/** Changes below this share of their scale are rounding. */
const NEGLIGIBLE = 1e-12;
/** One look at all the moves is followed by up to this many of them. */
const BATCH = 32;
/** A denominator below this share of the term just taken from it is mostly rounding. */
const CANCELLED = 1e-6;

/** A move, and its effect on the rows' total violation and on the objective. */
interface Move {
  readonly j: number;
  readonly step: number;
  readonly violation: number;
  readonly cost: number;
}

export class IntegerMoves {
  readonly #region: Region;
  readonly #ratios: readonly Quotient[];
  readonly #counter: WorkCounter;
  /** For each integer variable: its ratios, with c and d, and its rows, with the coefficient twice. */
  #inRatios!: Columns;
  #inRows!: Columns;
  readonly #numerators: Float64Array;
  readonly #denominators: Float64Array;
  readonly #quotients: Float64Array;
  readonly #activities: Float64Array;
  readonly #rowWeight: Float64Array;
  /** The integers of each row that has been broken. */
  readonly #members: number[][] = [];
  /** The point being improved. */
  #x!: Float64Array;
  #work = 0;

  private constructor({ region, ratios }: Presolved, counter: WorkCounter) {
    this.#region = region;
    this.#ratios = ratios;
    this.#counter = counter;
    this.#numerators = floats(ratios.length);
    this.#denominators = floats(ratios.length);
    this.#quotients = floats(ratios.length);
    this.#activities = floats(region.rows.length);
    this.#rowWeight = copyOf(region.rows.map(({ affine }) => 1 / (sizeOn(affine, region) || 1)));
  }

  static *of(presolved: Presolved, counter: WorkCounter): Task<IntegerMoves> {
    const moves = new IntegerMoves(presolved, counter),
      { ratios, region: { rows, isInteger } } = presolved;
    moves.#inRatios = yield* columnsOf(
      ratios.map((one) => [one.numerator, one.denominator]),
      isInteger,
      counter,
    );
    moves.#inRows = yield* columnsOf(
      rows.map(({ affine }) => [affine, affine]),
      isInteger,
      counter,
    );
    return moves;
  }

  /** Makes the integer variables of `x` integral, then as feasible and as good as it can. */
  *improve(x: Float64Array): Task {
    const { integers, locks, rows } = this.#region, counter = this.#counter;
    for (const j of integers) {
      const nearest = Math.round(x[j]);
      const safe = locks[j] === LOCKED_UP ? Math.floor(x[j]) : Math.ceil(x[j]);
      const oneWay = locks[j] === LOCKED_UP || locks[j] === LOCKED_DOWN;
      x[j] = oneWay && Math.abs(x[j] - nearest) > 1e-6 ? safe : nearest;
    }
    const point = new Point().moveTo(this.#x = x);
    for (const [i, { numerator, denominator }] of this.#ratios.entries()) {
      this.#numerators[i] = point.value(numerator);
      this.#quotients[i] = this.#numerators[i] / (this.#denominators[i] = point.value(denominator));
    }
    rows.forEach(({ affine }, f) => this.#activities[f] = point.value(affine));
    if (counter.spend(point.work)) yield;

    const deadline = counter.work + MOST_WORK + MOST_PASSES * this.#inRatios.owner.length;
    for (let round = 0; round < MOST_ROUNDS && counter.work < deadline; round++) {
      const singles = yield* this.#moves(x, integers);
      if (
        !(yield* this.#moveGreedily(x, singles.filter(isHelpful))) &&
        !(yield* this.#movePair(x, singles))
      ) return;
    }
  }

  /** Makes the best move, then each next one for as long as it is still no worse than the rest looked. */
  *#moveGreedily(x: Float64Array, helpful: Move[]): Task<boolean> {
    const mending = helpful.filter(({ violation }) => violation < -NEGLIGIBLE);
    const queue = best(mending.length > 0 ? mending : helpful, BATCH, merit),
      any = queue.length > 0;
    for (let tries = 0; queue.length > 0 && tries < 8 * BATCH; tries++) {
      const { j, step } = queue.shift()!;
      if (!this.#allows(x, j, step)) continue;
      const move = this.#effectOf(j, step);
      if (this.#spend()) yield;
      if (!isHelpful(move) || (mending.length > 0 && !(move.violation < -NEGLIGIBLE))) continue;
      const place = queue.findIndex((other) => merit(other) <= merit(move));
      const isBest = place === 0 || queue.length === 0;
      if (isBest) this.#apply(x, j, step);
      // A variable may have more to give. Where it has far to go, its steps double.
      const next = isBest && this.#allows(x, j, 8 * BATCH * step)
        ? { ...move, step: 2 * step }
        : move;
      queue.splice(place < 0 ? queue.length : place, 0, next);
    }
    return any;
  }

  /**
   * Follows a promising move by a second. If the first breaks a row, as in a swap under a cardinality
   * or a choose-one constraint, only the variables of that row are looked at.
   */
  *#movePair(x: Float64Array, singles: Move[]): Task<boolean> {
    for (const [rank, first] of best(singles, PAIRED_MOVES, ({ cost }) => -cost).entries()) {
      if (!(first.violation > NEGLIGIBLE) && rank >= PAIRED_MOVES / 4) continue;
      this.#apply(x, first.j, first.step);
      const partners = this.#partnersOf(first.j);
      const pairs = (yield* this.#moves(x, partners, NEGLIGIBLE - first.violation))
        .filter(({ j }) => j !== first.j)
        .map(({ j, step, violation, cost }) => ({
          j,
          step,
          violation: first.violation + violation,
          cost: first.cost + cost,
        }));
      const [second] = best(pairs.filter(isHelpful), 1, merit);
      this.#apply(x, second?.j ?? first.j, second?.step ?? -first.step);
      if (second) return true;
    }
    return false;
  }

  /** The integers of the first broken row that has variable j; all of them if there is none. */
  #partnersOf(j: number): readonly number[] {
    const { integers, isInteger, rows } = this.#region, { start, owner } = this.#inRows;
    for (let k = start[j]; k < start[j + 1]; k++) {
      const f = owner[k];
      if (!(excess(rows[f], this.#activities[f]) * this.#rowWeight[f] > NEGLIGIBLE)) continue;
      return this.#members[f] ??= Array.from(rows[f].affine.indices).filter((k) => isInteger[k]);
    }
    return integers;
  }

  /** The moves of these variables that add at most `most` to the violation. */
  *#moves(x: Float64Array, variables: readonly number[], most: number = Infinity): Task<Move[]> {
    const moves: Move[] = [];
    for (const j of variables) {
      for (let step = 1; step >= -1; step -= 2) {
        if (!this.#allows(x, j, step) || this.#violationOf(j, step) > most) continue;
        moves.push(this.#effectOf(j, step));
      }
      if (this.#spend()) yield;
    }
    return moves;
  }

  #allows(x: Float64Array, j: number, step: number): boolean {
    return x[j] + step >= this.#region.lower[j] && x[j] + step <= this.#region.upper[j];
  }

  #violationOf(j: number, step: number): number {
    const { start, owner, first } = this.#inRows,
      { rows } = this.#region,
      activities = this.#activities;
    let violation = 0;
    for (let k = start[j]; k < start[j + 1]; k++) {
      const f = owner[k], after = Math.max(excess(rows[f], activities[f] + step * first[k]), 0);
      violation += (after - Math.max(excess(rows[f], activities[f]), 0)) * this.#rowWeight[f];
    }
    this.#work += 10 * (start[j + 1] - start[j]) + 20;
    return violation;
  }

  #effectOf(j: number, step: number): Move {
    const { start, owner, first, second } = this.#inRatios;
    const numerators = this.#numerators,
      denominators = this.#denominators,
      quotients = this.#quotients;
    let cost = 0, size = 0;
    for (let k = start[j], end = start[j + 1]; k < end; k++) {
      const i = owner[k], denominator = denominators[i] + step * second[k];
      const cancelled = Math.abs(denominator) < CANCELLED * Math.abs(second[k]);
      if (cancelled) cost += this.#ratioAfter(i, j, step) - quotients[i];
      else {cost += denominator > 0
          ? (numerators[i] + step * first[k]) / denominator - quotients[i]
          : Infinity;}
      size += Math.abs(quotients[i]);
    }
    this.#work += 3 * (start[j + 1] - start[j]) + 30;
    // The margin keeps a tie from looking like a gain in both directions.
    return { j, step, violation: this.#violationOf(j, step), cost: cost + NEGLIGIBLE * size || 0 };
  }

  /** A ratio is worked out afresh where a step cancels most of its denominator. */
  #apply(x: Float64Array, j: number, step: number): void {
    const { start, owner, first, second } = this.#inRatios, inRows = this.#inRows;
    const numerators = this.#numerators, denominators = this.#denominators;
    x[j] += step;
    for (let k = start[j]; k < start[j + 1]; k++) {
      const i = owner[k];
      numerators[i] += step * first[k];
      denominators[i] += step * second[k];
      if (Math.abs(denominators[i]) < CANCELLED * Math.abs(second[k])) {
        numerators[i] = valueAt(this.#ratios[i].numerator, x);
        denominators[i] = valueAt(this.#ratios[i].denominator, x);
        this.#work += 2 * this.#ratios[i].denominator.values.length;
      }
      this.#quotients[i] = numerators[i] / denominators[i];
    }
    for (let k = inRows.start[j]; k < inRows.start[j + 1]; k++) {
      this.#activities[inRows.owner[k]] += step * inRows.first[k];
    }
    this.#work += 4 * (start[j + 1] - start[j]);
  }

  #ratioAfter(i: number, j: number, step: number): number {
    const { numerator, denominator } = this.#ratios[i], x = this.#x;
    x[j] += step;
    const top = valueAt(numerator, x), bottom = valueAt(denominator, x);
    x[j] -= step;
    this.#work += 2 * denominator.values.length;
    return bottom > 0 ? top / bottom : Infinity;
  }

  #spend(): boolean {
    const work = this.#work;
    this.#work = 0;
    return this.#counter.spend(work);
  }
}

function isHelpful({ violation, cost }: Move): boolean {
  return violation < -NEGLIGIBLE || (violation <= NEGLIGIBLE && cost < 0);
}

/** The gain in the objective; for a move that mends rows, for each unit that it mends. */
function merit({ violation, cost }: Move): number {
  return Math.max(violation < -NEGLIGIBLE ? cost / violation : -cost, -Number.MAX_VALUE);
}
