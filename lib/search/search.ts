/** The branch and bound, for every relaxation. */
import { floats } from "../arrays.ts";
import { gainOf } from "../model/gain.ts";
import { copyBox } from "../model/interval.ts";
import { Hooks } from "../plugins/hooks.ts";
import type { Node, Plugin, SearchState, Split } from "../plugins/plugin.ts";
import { Pseudocosts } from "../plugins/pseudocosts.ts";
import type { FocusNode, Relaxation } from "../relaxations/relaxation.ts";
import type { Task } from "../task.ts";
import { type OpenBox, pack, predictedGain, unpack } from "./box.ts";
import type { Frontier } from "./frontier.ts";
import { Nodes } from "./node.ts";
import type { ClosedCounts } from "./results.ts";
import type { TreeState } from "./tree_state.ts";
import { type Bounded, boundOf, gainsMore, type Pair } from "./trial.ts";

/** The box that an iteration divided, and where; both `null` at the root. */
export interface Division {
  readonly node: Node | null;
  readonly split: Split | null;
}

/** What the searches of one solve have in common. */
export interface SearchSetup {
  readonly tree: TreeState;
  readonly isInteger: Uint8Array;
  readonly plugins: readonly Plugin[];
  readonly state: SearchState;
}

export class Search {
  readonly frontier: Frontier;
  readonly #tree: TreeState;
  readonly #relaxation: Relaxation;
  readonly #pseudocosts?: Pseudocosts;
  readonly #isInteger: Uint8Array;
  readonly #hooks: Hooks;
  readonly #nodes: Nodes;
  readonly #focus: FocusNode;
  #swept = Infinity;

  constructor(
    { tree, isInteger, plugins, state }: SearchSetup,
    relaxation: Relaxation,
    frontier: Frontier,
  ) {
    const { root, mirrored = [] } = this.#relaxation = relaxation;
    const size = root.lower.length;
    this.#tree = tree;
    this.frontier = frontier;
    if (relaxation.learns) this.#pseudocosts = new Pseudocosts();
    this.#isInteger = isInteger;
    this.#hooks = new Hooks(plugins, state);
    this.#nodes = new Nodes(root, tree.model.sense, mirrored, this.#pseudocosts);
    const [omega, weights] = [floats(size), floats(size)];
    const { lower, upper } = copyBox(root);
    this.#focus = { lower, upper, omega, weights, bound: -Infinity, basis: undefined, depth: 0 };
    if (this.#hooks.has("priority")) {
      for (const box of frontier.boxes()) this.#rank(box);
      frontier.reorder();
    }
  }

  get bound(): number {
    return this.frontier.bound;
  }

  get bytes(): number {
    return this.frontier.bytes;
  }

  get isDone(): boolean {
    return this.frontier.isExhausted;
  }

  get unbounded(): boolean {
    return this.#relaxation.unbounded === true;
  }

  /** One iteration; undefined if no box is left. Stopped at any pause, it loses no box. */
  *step(): Task<Division | undefined> {
    const frontier = this.frontier;
    if (!frontier.rooted) {
      frontier.root = this.#focus;
      this.#admit([this.#keep(yield* this.#evaluate(null))]);
      return { node: null, split: null };
    }
    for (let box = frontier.next(); box; box = frontier.next()) {
      const node = this.#nodes.of(box);
      const pruned = this.#hooks.prune(node);
      const splits = pruned ? [] : this.#splitsOf(box, node);
      if (splits.length > 0) {
        const { split, halves } = yield* this.#tryAll(box, node, splits);
        frontier.remove(box);
        this.#admit(halves);
        return { node, split };
      }
      // The advice of a resumed box may be for ranges that presolve has since cut away.
      const isStale = box.resumed && !pruned;
      const again = isStale ? this.#keep(yield* this.#evaluate(box.parent)) : box.bound;
      frontier.remove(box);
      this.#admit([again], pruned ? "pruned" : "indivisible");
      yield;
    }
    return undefined;
  }

  #splitsOf(box: OpenBox, node: Node): Split[] {
    const { root, mirrored } = this.#relaxation;
    const { lower, upper } = this.#focus;
    unpack(box, root, this.#focus);
    return this.#hooks.splits(node, ({ index, at }) => {
      if (!(Number.isInteger(index) && index >= 0 && index < lower.length)) {
        return `the index ${index} is not one of the box's coordinates, 0 to ${lower.length - 1}.`;
      }
      const flip = mirrored?.includes(index);
      const low = flip ? -upper[index] : lower[index], high = flip ? -lower[index] : upper[index];
      if ((at > low || (at === low && this.#isInteger[index])) && at < high) return undefined;
      return `the cut at ${at} is not inside coordinate ${index}'s range, ${low} to ${high}.`;
    });
  }

  /** Bounds both halves of each split, and gives the split that gains most. */
  *#tryAll(box: OpenBox, node: Node, splits: Split[]): Task<{ split: Split; halves: Bounded[] }> {
    const pairs: Pair[] = [];
    let kept = 0, halves: Bounded[] = [];
    for (let k = 0; k < splits.length; k++) {
      if (k > 0) yield;
      const first = yield* this.#half(box, splits[k], -1);
      const second = yield* this.#half(box, splits[k], 1);
      pairs.push([boundOf(first), boundOf(second)]);
      this.#learn(box, splits[k], pairs[k]);
      if (k > 0) this.#tree.statistics.closed.discarded += 2;
      if (k > 0 && !gainsMore(pairs[k], pairs[kept], box.bound)) continue;
      kept = k;
      halves = [first, second];
    }
    if (this.#hooks.has("observe")) {
      splits.forEach((split, k) =>
        this.#hooks.observe(this.#nodes.trial(node, split, pairs[k], k === kept))
      );
    }
    return { split: splits[kept], halves: [this.#keep(halves[0]), this.#keep(halves[1])] };
  }

  /** Bounds the lower (−1) or the upper (1) side of a cut. */
  #half(box: OpenBox, { index, at }: Split, side: number): Task<Bounded> {
    const focus = this.#focus;
    unpack(box, this.#relaxation.root, focus);
    focus.depth++;
    if (this.#relaxation.mirrored?.includes(index)) at = -at;
    if (side < 0) focus.upper[index] = this.#isInteger[index] ? Math.floor(at) : at;
    else focus.lower[index] = this.#isInteger[index] ? Math.floor(at) + 1 : at;
    return this.#evaluate(box.id);
  }

  /** Bounds the node in focus. */
  *#evaluate(parent: number | null): Task<Bounded> {
    const focus = this.#focus, { statistics, incumbent } = this.#tree;
    focus.weights.fill(0);
    statistics.nodes++;
    if (focus.depth > statistics.depth) statistics.depth = focus.depth;
    const bound = yield* this.#relaxation.bound(focus);
    if (bound > focus.bound) focus.bound = bound;
    if (focus.bound >= incumbent.threshold) return focus.bound;
    return pack(focus, this.#relaxation.root, parent);
  }

  /** Gives a new box its place in the tree, and shows it to the plugins. */
  #keep(box: Bounded): Bounded {
    if (typeof box === "number") return box;
    const tree = this.#tree, hooks = this.#hooks;
    box.id = tree.nextId++;
    if (hooks.has("propose")) {
      for (const x of hooks.proposals(this.#nodes.of(box))) tree.incumbent.consider(x);
    }
    if (box.advice.length === 0) return box.bound;
    if (hooks.has("priority")) this.#rank(box);
    return box;
  }

  /** No half gains more than closes it. */
  #learn(box: OpenBox, { index }: Split, bounds: Pair): void {
    if (!this.#pseudocosts) return;
    const { threshold } = this.#tree.incumbent;
    const [first, second] = bounds.map((bound) => Math.min(bound, threshold) - box.bound);
    unpack(box, this.#relaxation.root, this.#focus);
    this.#pseudocosts.record(index, gainOf(first, second), predictedGain(box, this.#focus, index));
  }

  #rank(box: OpenBox): void {
    box.rank = this.#hooks.priority(this.#nodes.of(box)) ?? box.bound;
  }

  /** Completes an iteration: opens the new boxes, and closes all that are within the gap. */
  #admit(boxes: Bounded[], reason?: keyof ClosedCounts): void {
    const frontier = this.frontier, tree = this.#tree, { threshold } = tree.incumbent;
    for (const box of boxes) {
      if (typeof box !== "number" && box.bound < threshold) frontier.add(box);
      else tree.close(boundOf(box), frontier, reason);
    }
    if (threshold < this.#swept) tree.closeWithinGap(frontier);
    this.#swept = threshold;
    frontier.rooted = true;
  }
}
