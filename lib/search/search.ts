/** The branch and bound, for every relaxation. */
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
import type { TreeState } from "./tree_state.ts";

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
    const [omega, weights] = [new Float64Array(size), new Float64Array(size)];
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
      this.#admit([yield* this.#evaluate(null)]);
      return { node: null, split: null };
    }
    for (let box = frontier.next(); box; box = frontier.next()) {
      const node = this.#nodes.of(box);
      const pruned = this.#hooks.prune(node);
      const split = pruned ? undefined : this.#chooseSplit(box, node);
      if (split) {
        const halves = [yield* this.#half(box, split, -1), yield* this.#half(box, split, 1)];
        this.#learn(box, split, halves);
        frontier.remove(box);
        this.#admit(halves);
        return { node, split };
      }
      // The advice of a resumed box may be for ranges that presolve has since cut away.
      const again = box.resumed && !pruned ? yield* this.#evaluate(box.parent) : box.bound;
      frontier.remove(box);
      this.#admit([again]);
      yield;
    }
    return undefined;
  }

  #chooseSplit(box: OpenBox, node: Node): Split | undefined {
    const { root, mirrored } = this.#relaxation;
    const { lower, upper } = this.#focus;
    unpack(box, root, this.#focus);
    return this.#hooks.branch(node, ({ index, at }) => {
      if (!(Number.isInteger(index) && index >= 0 && index < lower.length)) {
        return `the index ${index} is not one of the box's coordinates, 0 to ${lower.length - 1}.`;
      }
      const flip = mirrored?.includes(index);
      const low = flip ? -upper[index] : lower[index], high = flip ? -lower[index] : upper[index];
      if ((at > low || (at === low && this.#isInteger[index])) && at < high) return undefined;
      return `the cut at ${at} is not inside coordinate ${index}'s range, ${low} to ${high}.`;
    });
  }

  /** Bounds the lower (−1) or the upper (1) side of a cut. */
  #half(box: OpenBox, { index, at }: Split, side: number): Task<OpenBox | number> {
    const focus = this.#focus;
    unpack(box, this.#relaxation.root, focus);
    focus.depth++;
    if (this.#relaxation.mirrored?.includes(index)) at = -at;
    if (side < 0) focus.upper[index] = this.#isInteger[index] ? Math.floor(at) : at;
    else focus.lower[index] = this.#isInteger[index] ? Math.floor(at) + 1 : at;
    return this.#evaluate(box.id);
  }

  /** Bounds the node. Gives the box to keep open, or just its bound if it needs no dividing. */
  *#evaluate(parent: number | null): Task<OpenBox | number> {
    const focus = this.#focus, tree = this.#tree, hooks = this.#hooks;
    focus.weights.fill(0);
    tree.statistics.nodes++;
    const bound = yield* this.#relaxation.bound(focus);
    if (bound > focus.bound) focus.bound = bound;
    if (focus.bound >= tree.incumbent.threshold) return focus.bound;
    const box = pack(focus, this.#relaxation.root, {
      id: tree.nextId++,
      parent,
      depth: focus.depth,
    });
    if (hooks.has("propose")) {
      for (const x of hooks.proposals(this.#nodes.of(box))) tree.incumbent.consider(x);
    }
    if (box.advice.length === 0) return box.bound;
    if (hooks.has("priority")) this.#rank(box);
    return box;
  }

  /** No half gains more than closes it. */
  #learn(box: OpenBox, { index }: Split, halves: (OpenBox | number)[]): void {
    if (!this.#pseudocosts) return;
    const { threshold } = this.#tree.incumbent;
    const [first, second] = halves.map((half) =>
      Math.min(typeof half === "number" ? half : half.bound, threshold) - box.bound
    );
    unpack(box, this.#relaxation.root, this.#focus);
    this.#pseudocosts.record(index, gainOf(first, second), predictedGain(box, this.#focus, index));
  }

  #rank(box: OpenBox): void {
    box.rank = this.#hooks.priority(this.#nodes.of(box)) ?? box.bound;
  }

  /** Completes an iteration: opens the new boxes, and closes all that are within the gap. */
  #admit(boxes: (OpenBox | number)[]): void {
    const frontier = this.frontier, { threshold } = this.#tree.incumbent;
    for (const box of boxes) {
      if (typeof box === "number") frontier.close(box);
      else if (box.bound >= threshold) frontier.close(box.bound);
      else frontier.add(box);
    }
    if (threshold < this.#swept) frontier.closeFrom(this.#swept = threshold);
    frontier.rooted = true;
  }
}
