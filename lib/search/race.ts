/**
 * No rule of sizes tells which relaxation will suit a problem, so `"auto"` lets progress decide. The
 * most promising one starts alone. If it has not finished soon, the others search the same problem
 * beside it, with one incumbent, and most of the work goes to whichever is closing its gap fastest.
 * Work is counted, not timed, so a solve stays deterministic.
 */
import type { Task, WorkCounter } from "../task.ts";
import { Forecast, sharesOf } from "./forecast.ts";
import type { Frontier } from "./frontier.ts";
import type { Division } from "./search.ts";
import type { TreeState } from "./tree_state.ts";

/** One way of proving the problem, whose steps can be interleaved with those of others. */
export interface Contestant {
  /** Its open boxes, if it is one search of the whole problem. */
  readonly frontier?: Frontier;
  /** A bound on the whole problem. */
  readonly bound: number;
  /** The memory that its open boxes take. */
  readonly bytes: number;
  /** Whether it can do no more. */
  readonly isDone: boolean;
  /** Whether it has shown that the objective falls without end. */
  readonly unbounded?: boolean;
  /** Whether it gets the least share of the work until it has a clear lead. */
  readonly isReserve?: boolean;
  step(): Task<Division | undefined>;
}

interface Lane {
  readonly contestant: Contestant;
  readonly forecast: Forecast;
  /** The step that it is in the middle of. */
  step?: Task<Division | undefined>;
}

/** The first contestant has this much work to itself, and this many passes over the problem. */
const HEAD_START = 3e6, HEAD_START_PASSES = 100;
/** A contestant keeps its turn for this much work. */
const TURN = 1e6;
/** What a step costs beside its relaxation. */
const STEP_WORK = 2000;
/** Once a search has ended without a proof, the others go on until the work is this many times as much. */
const LAST_CHANCE = 4;

export class Race {
  /** Whether the objective has been shown to fall without end. */
  unbounded: boolean = false;
  readonly #tree: TreeState;
  readonly #counter: WorkCounter;
  readonly #headStart: number;
  #lanes: Lane[];
  #current: Lane;
  #turnEnd: number;
  #deadline = Infinity;
  #rooted: boolean;
  #rivals?: () => Task<Contestant[]>;

  /** `rivals` is called once the head start is over. `size` is the work in one pass over the problem. */
  constructor(
    tree: TreeState,
    counter: WorkCounter,
    size: number,
    first: Contestant,
    rivals: () => Task<Contestant[]>,
  ) {
    this.#tree = tree;
    this.#counter = counter;
    this.#lanes = [this.#current = { contestant: first, forecast: new Forecast() }];
    this.#headStart = HEAD_START + HEAD_START_PASSES * size;
    this.#turnEnd = this.#headStart;
    this.#rivals = rivals;
    this.#rooted = tree.frontier.rooted;
  }

  /** Whether nothing is left to try. */
  get isOver(): boolean {
    const tree = this.#tree;
    if (!tree.outcome) return false;
    const hopeless = tree.outcome !== "unproven" || tree.bound >= tree.incumbent.threshold;
    if (hopeless || this.unbounded || !tree.racing || this.#counter.work > this.#deadline) {
      return true;
    }
    return !this.#rivals && this.#lanes.every(({ contestant }) => contestant.isDone);
  }

  /** The memory that all the open boxes take. */
  get bytes(): number {
    return this.#lanes.reduce((sum, { contestant }) => sum + contestant.bytes, 0);
  }

  /** Works until a box has been divided, and gives that iteration; undefined if none was. */
  *step(): Task<Division | undefined> {
    const tree = this.#tree, counter = this.#counter;
    for (;;) {
      const { contestant, forecast } = this.#current;
      if (tree.racing && (forecast.work >= this.#turnEnd || contestant.isDone)) {
        yield* this.#choose();
      }
      const lane = this.#current, before = counter.work;
      const { done, value } = (lane.step ??= lane.contestant.step()).next();
      if (done) counter.spend(STEP_WORK);
      lane.forecast.note(
        counter.work - before,
        lane.contestant.frontier?.rooted === false ? -Infinity : lane.contestant.bound,
      );
      if (!done) {
        yield value;
        if (this.isOver) return undefined;
        continue;
      }
      lane.step = undefined;
      this.unbounded ||= lane.contestant.unbounded === true;
      return this.#publish(lane.contestant, value);
    }
  }

  /** Gives the next turn to the contestant that is furthest behind its share. */
  *#choose(): Task {
    const tree = this.#tree;
    for (const contestant of this.#rivals ? yield* this.#rivals() : []) {
      this.#lanes.push({ contestant, forecast: new Forecast(contestant.isReserve) });
    }
    this.#rivals = undefined;
    const open = this.#lanes.filter(({ contestant }) => !contestant.isDone);
    const shares = sharesOf(open.map(({ forecast }) => forecast), tree.incumbent.threshold);
    tree.isShareable = open[shares.indexOf(1)]?.contestant.frontier === tree.frontier;
    const behind = open.map(({ forecast }, k) => (forecast.work + TURN) / shares[k]);
    this.#current = open[behind.indexOf(Math.min(...behind))] ?? this.#current;
    this.#turnEnd = this.#current.forecast.work + TURN;
  }

  /** Brings the tree up to date with a contestant's step, and says which iteration that was, if any. */
  #publish(
    { frontier, bound, isDone }: Contestant,
    division: Division | undefined,
  ): Division | undefined {
    const tree = this.#tree, first = !this.#rooted;
    if (this.#lanes.length > 1) {
      if (frontier && (first || bound > tree.frontier.bound)) tree.frontier = frontier;
      tree.floor = Math.max(tree.floor, ...this.#lanes.map(({ contestant }) => contestant.bound));
      if (tree.floor >= tree.incumbent.threshold) {
        tree.statistics.closed.bound += tree.frontier.closeAt(tree.floor);
      }
    }
    if (isDone && tree.outcome) {
      this.#deadline = Math.min(
        this.#deadline,
        LAST_CHANCE * (this.#counter.work + this.#headStart),
      );
    }
    // Only the first root is an iteration, so that each later one has a box that it divided.
    const shown = first && tree.frontier.rooted
      ? { node: null, split: null }
      : division?.node
      ? division
      : undefined;
    this.#rooted = tree.frontier.rooted;
    if (shown) tree.countIterations(1);
    return shown;
  }
}
