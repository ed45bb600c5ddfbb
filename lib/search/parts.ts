/** A contestant that solves the parts of a reformulation, each by a search of its own. */
import { RatioError } from "../errors.ts";
import type { PrimalHeuristics } from "../heuristics/primal_heuristics.ts";
import { EPSILON } from "../model/interval.ts";
import { Sum } from "../model/sum.ts";
import { PresolveOutcome } from "../presolve/presolved.ts";
import type { Reformulation } from "../presolve/reformulation.ts";
import type { Task } from "../task.ts";
import type { Contestant, Race } from "./race.ts";
import { TreeState } from "./tree_state.ts";

/** The parts together aim for this share of the gap. */
const GAP_SHARE = 0.5;

interface Part {
  readonly tree: TreeState;
  race?: Race;
  /** A bound that presolve gave, with no search. */
  settled?: number;
}

/**
 * Its boxes are in other coordinates than the caller's, so no hook, iteration or checkpoint sees
 * them. It adds only points, and a bound.
 */
export class Parts implements Contestant {
  bound: number = -Infinity;
  readonly #reformulation: Reformulation;
  readonly #heuristics: PrimalHeuristics;
  readonly #open: (tree: TreeState) => Task<Race>;
  readonly #parts: Part[];
  /** Those that are not finished, in the order of their turns. */
  #waiting: Part[];
  #offered = Infinity;
  #isStarted = false;

  /** `gap` is the one to prove for the whole problem, and `open` starts a search. */
  constructor(
    reformulation: Reformulation,
    gap: number,
    heuristics: PrimalHeuristics,
    open: (tree: TreeState) => Task<Race>,
  ) {
    const { parts } = this.#reformulation = reformulation;
    const gaps = { absoluteGap: GAP_SHARE * gap / parts.length, relativeGap: 0 };
    this.#heuristics = heuristics;
    this.#open = open;
    this.#parts = parts.map((model) => ({
      tree: Object.assign(new TreeState(model, gaps), { racing: true }),
    }));
    this.#waiting = [...this.#parts];
  }

  get isDone(): boolean {
    return this.#waiting.length === 0;
  }

  get bytes(): number {
    return this.#waiting.reduce((sum, { race }) => sum + (race?.bytes ?? 0), 0);
  }

  /** One step of each part that is not finished. */
  *step(): Task<undefined> {
    const waiting = this.#waiting;
    const { isPromising } = this.#reformulation;
    if (!this.#isStarted && isPromising && !(yield* isPromising())) return void waiting.splice(0);
    this.#isStarted = true;
    for (const part of waiting) {
      yield* this.#advance(part);
      if (part.race?.isOver) part.race = undefined;
    }

    const bounds = new Sum(), values = new Sum();
    for (const { tree, settled } of this.#parts) {
      bounds.add(settled ?? tree.bound);
      values.add(tree.incumbent.value);
    }
    if (values.total < this.#offered) {
      this.#offered = values.total;
      yield* this.#heuristics.explore(
        this.#reformulation.assemble(this.#parts.map(({ tree }) => tree.incumbent.x!)),
      );
    }
    const isEmpty = this.#parts.some(({ tree, settled }) => (settled ?? tree.bound) === Infinity);
    // A contestant that is done gets no further turn, so this comes after the last pause.
    this.#waiting = isEmpty ? [] : waiting.filter(({ race }) => race);
    this.bound = isEmpty
      ? Infinity
      : Math.max(this.bound, bounds.total - 2 * EPSILON * bounds.size);
  }

  /** A part that is refused proves nothing, which is no fault of the problem's. */
  *#advance(part: Part): Task {
    try {
      yield* (part.race ??= yield* this.#open(part.tree)).step();
    } catch (error) {
      if (!(error instanceof PresolveOutcome || error instanceof RatioError)) throw error;
      part.settled = error instanceof PresolveOutcome && error.status === "infeasible"
        ? Infinity
        : -Infinity;
      part.race = undefined;
    }
  }
}
