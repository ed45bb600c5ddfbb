/** Rounding, and a local search that moves one or two integers by one. */
import { type Affine, valueAt } from "../model/affine.ts";
import { excess } from "../model/feasibility.ts";
import { sizeOn } from "../model/interval.ts";
import { LOCKED_DOWN, LOCKED_UP, type Region } from "../model/region.ts";
import type { Presolved } from "../presolve/presolved.ts";
import { best } from "../select.ts";
import type { Task, WorkCounter } from "../task.ts";

/** Pairs are made from this many of the most promising single moves, and any other. */
const PAIRED_MOVES = 6;
/** One search ends after this many moves, or this much arithmetic. */
const MOST_MOVES = 400, MOST_WORK = 2e7;
/** Changes below this share of their scale are rounding. */
const NEGLIGIBLE = 1e-12;

/** A variable's coefficients: `values[k]` in the function numbered `affines[k]`. */
interface Column {
  readonly affines: number[];
  readonly values: number[];
}

/** A move, and its effect on the rows' total violation and on the objective. */
interface Move {
  readonly j: number;
  readonly step: number;
  readonly violation: number;
  readonly cost: number;
}

export class IntegerMoves {
  readonly #region: Region;
  readonly #counter: WorkCounter;
  /** Each ratio's numerator and denominator, then the rows. */
  readonly #affines: readonly Affine[];
  readonly #firstRow: number;
  readonly #columns: Column[] = [];
  readonly #value: Float64Array;
  readonly #rowWeight: Float64Array;

  private constructor({ region, ratios }: Presolved, counter: WorkCounter) {
    this.#region = region;
    this.#counter = counter;
    this.#firstRow = 2 * ratios.length;
    this.#affines = ratios.flatMap(({ numerator, denominator }) => [numerator, denominator])
      .concat(region.rows.map(({ affine }) => affine));
    this.#value = new Float64Array(this.#affines.length);
    this.#rowWeight = new Float64Array(region.rows.length);
  }

  static *of(presolved: Presolved, counter: WorkCounter): Task<IntegerMoves> {
    const moves = new IntegerMoves(presolved, counter);
    const { region } = presolved;
    for (const j of region.integers) moves.#columns[j] = { affines: [], values: [] };
    for (const [f, affine] of moves.#affines.entries()) {
      affine.indices.forEach((j, k) => {
        if (!region.isInteger[j] || affine.values[k] === 0) return;
        moves.#columns[j].affines.push(f);
        moves.#columns[j].values.push(affine.values[k]);
      });
      if (f >= moves.#firstRow) {
        moves.#rowWeight[f - moves.#firstRow] = 1 / (sizeOn(affine, region) || 1);
      }
      if (counter.spend(20 * affine.values.length + 20)) yield;
    }
    return moves;
  }

  /** Makes the integer variables of `x` integral, then as feasible and as good as it can. */
  *improve(x: Float64Array): Task {
    const { integers, locks } = this.#region;
    for (const j of integers) {
      const nearest = Math.round(x[j]);
      const safe = locks[j] === LOCKED_UP ? Math.floor(x[j]) : Math.ceil(x[j]);
      const oneWay = locks[j] === LOCKED_UP || locks[j] === LOCKED_DOWN;
      x[j] = oneWay && Math.abs(x[j] - nearest) > 1e-6 ? safe : nearest;
    }
    for (const [f, affine] of this.#affines.entries()) {
      this.#value[f] = valueAt(affine, x);
      if (this.#counter.spend(affine.values.length + 10)) yield;
    }

    const deadline = this.#counter.work + MOST_WORK;
    for (let count = 0; count < MOST_MOVES && this.#counter.work < deadline;) {
      const singles = yield* this.#moves(x);
      const helpful = singles.filter(isHelpful);
      for (const { j, step } of best(helpful, 32, merit)) {
        if (!this.#allows(x, j, step) || !isHelpful(this.#effectOf(j, step))) continue;
        this.#apply(x, j, step);
        count++;
      }
      if (helpful.length === 0 && !(yield* this.#movePair(x, singles))) return;
      count++;
    }
  }

  *#movePair(x: Float64Array, singles: Move[]): Task<boolean> {
    for (const first of best(singles, PAIRED_MOVES, ({ cost }) => -cost)) {
      this.#apply(x, first.j, first.step);
      const pairs = (yield* this.#moves(x)).filter(({ j }) => j !== first.j).map((second) => ({
        ...second,
        violation: first.violation + second.violation,
        cost: first.cost + second.cost,
      }));
      const [second] = best(pairs.filter(isHelpful), 1, merit);
      this.#apply(x, second?.j ?? first.j, second?.step ?? -first.step);
      if (second) return true;
    }
    return false;
  }

  *#moves(x: Float64Array): Task<Move[]> {
    const moves: Move[] = [];
    for (const j of this.#region.integers) {
      if (this.#allows(x, j, 1)) moves.push(this.#effectOf(j, 1));
      if (this.#allows(x, j, -1)) moves.push(this.#effectOf(j, -1));
      if (this.#counter.spend(20 * this.#columns[j].affines.length + 100)) yield;
    }
    return moves;
  }

  #allows(x: Float64Array, j: number, step: number): boolean {
    return x[j] + step >= this.#region.lower[j] && x[j] + step <= this.#region.upper[j];
  }

  #effectOf(j: number, step: number): Move {
    const { affines, values } = this.#columns[j];
    const value = this.#value, firstRow = this.#firstRow;
    let violation = 0, cost = 0;
    for (let k = 0; k < affines.length; k++) {
      const f = affines[k];
      if (f >= firstRow) {
        const row = this.#region.rows[f - firstRow];
        const after = Math.max(excess(row, value[f] + step * values[k]), 0);
        violation += (after - Math.max(excess(row, value[f]), 0)) * this.#rowWeight[f - firstRow];
        continue;
      }
      const top = f & ~1;
      const numerator = value[top] + (f === top ? step * values[k] : 0);
      if (f === top && affines[k + 1] === top + 1) k++;
      const denominator = value[top + 1] + (affines[k] > top ? step * values[k] : 0);
      const before = value[top] / value[top + 1];
      // The margin keeps a tie from looking like a gain in both directions.
      cost += numerator / denominator - before + NEGLIGIBLE * Math.abs(before);
      if (!(denominator > 0)) cost = Infinity;
    }
    return { j, step, violation, cost };
  }

  #apply(x: Float64Array, j: number, step: number): void {
    const { affines, values } = this.#columns[j];
    for (let k = 0; k < affines.length; k++) this.#value[affines[k]] += step * values[k];
    x[j] += step;
  }
}

function isHelpful({ violation, cost }: Move): boolean {
  return violation < -NEGLIGIBLE || (violation <= NEGLIGIBLE && cost < 0);
}

/** Less violation comes before any gain in the objective. */
function merit({ violation, cost }: Move): number {
  return violation < -NEGLIGIBLE ? -violation * 1e200 : -cost;
}
