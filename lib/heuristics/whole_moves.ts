/** Rounding, and a local search that moves one or two whole numbers by one. */
import { type Form, valueAt } from "../model/form.ts";
import { sizeOn } from "../model/interval.ts";
import { excess, LOCKED_DOWN, LOCKED_UP, type Region } from "../model/region.ts";
import type { Prepared } from "../prepare/prepared.ts";
import { best } from "../select.ts";
import type { Pace, Task } from "../task.ts";

/** Pairs are made from this many of the most promising single moves, and any other. */
const PAIRED_MOVES = 6;
/** One search ends after this many moves, or this much arithmetic. */
const MOST_MOVES = 400, MOST_WORK = 2e7;
/** Changes below this share of their scale are rounding. */
const NEGLIGIBLE = 1e-12;

/** A variable's coefficients: `values[k]` in the form numbered `forms[k]`. */
interface Column {
  readonly forms: number[];
  readonly values: number[];
}

/** A move, and its effect on the rows' total violation and on the objective. */
interface Move {
  readonly j: number;
  readonly step: number;
  readonly violation: number;
  readonly cost: number;
}

export class WholeMoves {
  readonly #region: Region;
  readonly #pace: Pace;
  /** Each ratio's numerator and denominator, then the rows. */
  readonly #forms: readonly Form[];
  readonly #firstRow: number;
  readonly #columns: Column[] = [];
  readonly #value: Float64Array;
  readonly #rowWeight: Float64Array;

  private constructor({ region, ratios }: Prepared, pace: Pace) {
    this.#region = region;
    this.#pace = pace;
    this.#firstRow = 2 * ratios.length;
    this.#forms = ratios.flatMap(({ numerator, denominator }) => [numerator, denominator])
      .concat(region.rows.map(({ form }) => form));
    this.#value = new Float64Array(this.#forms.length);
    this.#rowWeight = new Float64Array(region.rows.length);
  }

  static *of(prepared: Prepared, pace: Pace): Task<WholeMoves> {
    const moves = new WholeMoves(prepared, pace);
    const { region } = prepared;
    for (const j of region.integers) moves.#columns[j] = { forms: [], values: [] };
    for (const [f, form] of moves.#forms.entries()) {
      form.indices.forEach((j, k) => {
        if (!region.whole[j] || form.values[k] === 0) return;
        moves.#columns[j].forms.push(f);
        moves.#columns[j].values.push(form.values[k]);
      });
      if (f >= moves.#firstRow) {
        moves.#rowWeight[f - moves.#firstRow] = 1 / (sizeOn(form, region) || 1);
      }
      if (pace.spend(20 * form.values.length + 20)) yield;
    }
    return moves;
  }

  /** Makes the whole-number variables of `x` whole, then as feasible and as good as it can. */
  *improve(x: Float64Array): Task {
    const { integers, locks } = this.#region;
    for (const j of integers) {
      const nearest = Math.round(x[j]);
      const safe = locks[j] === LOCKED_UP ? Math.floor(x[j]) : Math.ceil(x[j]);
      const oneWay = locks[j] === LOCKED_UP || locks[j] === LOCKED_DOWN;
      x[j] = oneWay && Math.abs(x[j] - nearest) > 1e-6 ? safe : nearest;
    }
    for (const [f, form] of this.#forms.entries()) {
      this.#value[f] = valueAt(form, x);
      if (this.#pace.spend(form.values.length + 10)) yield;
    }

    const deadline = this.#pace.work + MOST_WORK;
    for (let count = 0; count < MOST_MOVES && this.#pace.work < deadline;) {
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
      if (this.#pace.spend(20 * this.#columns[j].forms.length + 100)) yield;
    }
    return moves;
  }

  #allows(x: Float64Array, j: number, step: number): boolean {
    return x[j] + step >= this.#region.lower[j] && x[j] + step <= this.#region.upper[j];
  }

  #effectOf(j: number, step: number): Move {
    const { forms, values } = this.#columns[j];
    const value = this.#value, firstRow = this.#firstRow;
    let violation = 0, cost = 0;
    for (let k = 0; k < forms.length; k++) {
      const f = forms[k];
      if (f >= firstRow) {
        const row = this.#region.rows[f - firstRow];
        const after = Math.max(excess(row, value[f] + step * values[k]), 0);
        violation += (after - Math.max(excess(row, value[f]), 0)) * this.#rowWeight[f - firstRow];
        continue;
      }
      const top = f & ~1;
      const numerator = value[top] + (f === top ? step * values[k] : 0);
      if (f === top && forms[k + 1] === top + 1) k++;
      const denominator = value[top + 1] + (forms[k] > top ? step * values[k] : 0);
      const before = value[top] / value[top + 1];
      // The margin keeps a tie from looking like a gain in both directions.
      cost += numerator / denominator - before + NEGLIGIBLE * Math.abs(before);
      if (!(denominator > 0)) cost = Infinity;
    }
    return { j, step, violation, cost };
  }

  #apply(x: Float64Array, j: number, step: number): void {
    const { forms, values } = this.#columns[j];
    for (let k = 0; k < forms.length; k++) this.#value[forms[k]] += step * values[k];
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
