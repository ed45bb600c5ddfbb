/** Which boxes are with workers. */
import type { OpenBox } from "../../search/box.ts";
import { addStatistics } from "../../search/statistics.ts";
import type { TreeState } from "../../search/tree_state.ts";
import { absorb, type Remains, type Slice, wrap } from "./slice.ts";

interface Loan {
  readonly slice: Slice;
  readonly boxes: readonly OpenBox[];
  /** The tree's count when the slice was cut. */
  readonly iterations: number;
}

/** Each slice gets a block of ids: two for every iteration that it may make. */
const MOST_ITERATIONS = 50_000;
/** More would stray from the best-first order; fewer would send more boxes to and fro. */
const ITERATIONS_PER_BOX = 5;
/** While there are too few boxes to go round, slices get this share of their time. */
const HASTY_SHARE = 0.1;

/**
 * A lent box stays in the tree, so in its bound and in every checkpoint, until what is left of
 * its slice takes its place. That happens once: a lost, late or repeated slice changes nothing.
 */
export class Loans {
  readonly #tree: TreeState;
  readonly #loans = new Map<number, Loan>();
  #nextId = 0;
  #lentBoxes = 0;
  #lentIterations = 0;
  #iterationsPerMs = 0;

  constructor(tree: TreeState) {
    this.#tree = tree;
  }

  get size(): number {
    return this.#loans.size;
  }

  has(id: number): boolean {
    return this.#loans.has(id);
  }

  /** A slice of the best boxes: a fair share for one of `places`, within the iterations left. */
  lend(places: number, sliceMs: number, iterationsLeft: number): Slice | undefined {
    const tree = this.#tree;
    const allowed = Math.ceil((iterationsLeft - this.#lentIterations) / places);
    if (allowed <= 0) return undefined;
    const maxIterations = Math.min(allowed, MOST_ITERATIONS);
    const waiting = tree.frontier.size - this.#lentBoxes;
    const budgetMs = tree.frontier.rooted && waiting < places ? HASTY_SHARE * sliceMs : sliceMs;
    const expected = Math.min(this.#iterationsPerMs * budgetMs, maxIterations);
    const boxes = this.#take(Math.min(waiting / places, expected / ITERATIONS_PER_BOX));
    if (tree.frontier.rooted ? boxes.length === 0 : this.size > 0) return undefined;

    const slice = { id: this.#nextId++, parcel: wrap(tree, boxes), budgetMs, maxIterations };
    tree.nextId += 2 * maxIterations;
    this.#loans.set(slice.id, { slice, boxes, iterations: tree.iterations });
    this.#lentBoxes += boxes.length;
    this.#lentIterations += maxIterations;
    return slice;
  }

  /** Exchanges the boxes of a slice that is out for what is left of them. */
  settle({ id, parcel, spentMs, statistics }: Remains): void {
    const tree = this.#tree, { slice, boxes, iterations } = this.#loans.get(id)!;
    const made = absorb(parcel, tree).iterations - iterations;
    for (const box of boxes) {
      // One that was closed here while it was out is counted by what the worker made of it.
      if (box.taken) tree.statistics.closed.bound--;
      else tree.frontier.remove(box);
    }
    if (statistics) addStatistics(tree.statistics, statistics);
    tree.countIterations(made);
    this.#loans.delete(id);
    this.#lentBoxes -= boxes.length;
    this.#lentIterations -= slice.maxIterations;
    if (made > 0) this.#iterationsPerMs = made / Math.max(spentMs, 1);
  }

  /** At least one box, if any is waiting. */
  #take(count: number): OpenBox[] {
    const boxes: OpenBox[] = [];
    while (boxes.length < Math.max(count, 1)) {
      const box = this.#tree.frontier.lend();
      if (!box) break;
      boxes.push(box);
    }
    return boxes;
  }
}
