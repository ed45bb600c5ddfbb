/** Records the tree of a search. */
import {
  type Node,
  type ProblemBuilder,
  type ProblemInput,
  ratioProblem,
  type SearchState,
  type SolveOptions,
  type SolveResult,
  type Split,
  type Trial,
} from "../../mod.ts";
import { modelOf, modelToJSON, readOptions } from "../internal.ts";

/** A box of a recorded search. */
export interface TreeNode {
  /** Its place in the tree's `nodes`. */
  id: number;
  /** The id of the box that it is half of; `null` for a root. */
  parent: number | null;
  /** How many divisions lie between the root and this box. */
  depth: number;
  /** If an optimum lies in this box, its value is no better than this; `null` if that is infinite. */
  bound: number | null;
  /** Where it was cut; `null` for a leaf. */
  split: Split | null;
  /** The iteration that cut it; `null` for a leaf. */
  iteration: number | null;
}

/** A search as plain data, which survives JSON. */
export interface SearchTree {
  /** How it ended. */
  solution: SolveResult;
  /** Parents come before their children, and the child below a cut just before the one above it. */
  nodes: TreeNode[];
}

/** A divided box's cut, and its children below and above that. */
interface Fork {
  split: Split;
  children: TreeNode[];
}

/**
 * Solves a problem, and records each box that was divided, with its two children. Each relaxation
 * that races under `"auto"` has a root of its own, and so has each box of a checkpoint.
 */
export async function searchTree(
  problem: ProblemBuilder | ProblemInput,
  options: SolveOptions = {},
): Promise<SearchTree> {
  const nodes: TreeNode[] = [], forks = new Map<number | null, Fork>();

  function add(parent: number | null, depth: number, bound: number | null): TreeNode {
    const finite = Number.isFinite(bound) ? bound : null;
    nodes.push({ id: nodes.length, parent, depth, bound: finite, split: null, iteration: null });
    return nodes.at(-1)!;
  }

  function find({ parent, depth, bound, lower, upper }: Node): TreeNode {
    const fork = forks.get(parent);
    if (!fork) return add(null, depth, bound);
    const { split: { index, at }, children: [below, above] } = fork;
    // A box that has shrunk onto the cut could be either child.
    const isBelow = lower[index] < at || (upper[index] <= at && below.split === null);
    return isBelow ? below : above;
  }

  function observe({ node, split, bounds, kept }: Trial, { iteration }: SearchState): void {
    if (!kept) return;
    const own = Object.assign(find(node), { split, iteration: iteration + 1 });
    const children = bounds.map((bound) => add(own.id, node.depth + 1, bound));
    forks.set(node.id, { split, children });
  }

  const model = modelOf(problem);
  const plugins = [{ name: "search-tree", observe }, ...readOptions(options, model).plugins];
  const solution = await ratioProblem(modelToJSON(model)).solve({ ...options, plugins });
  if (nodes.length === 0 && solution.statistics.nodes > 0) add(null, 0, solution.bound);
  return { solution, nodes };
}
