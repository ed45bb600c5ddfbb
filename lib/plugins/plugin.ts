/** The hooks. Everything they see is in the caller's sense, units and variable order. */

/**
 * A box of the search. Coordinates 0 to n − 1 are the variables. A relaxation may append its own:
 * the envelope has one for each denominator, then one for each ratio.
 */
export interface Node {
  /** Unique within a solve. */
  readonly id: number;
  /** The id of the box that was divided to make this one; `null` for the root. */
  readonly parent: number | null;
  /** How many divisions lie between the root and this box. */
  readonly depth: number;
  /** If an optimum lies in this box, its value is no better than this. */
  readonly bound: number;
  /** The box's lower corner. */
  readonly lower: readonly number[];
  /** The box's upper corner. */
  readonly upper: readonly number[];
  /** The point ω in the box, where the relaxation would have it cut. */
  readonly omega: readonly number[];
  /** How much of the bound's error a unit of each coordinate carries. */
  readonly weights: readonly number[];
}

/** A cut across one coordinate. An integer variable splits into ≤ ⌊at⌋ and ≥ ⌊at⌋ + 1. */
export interface Split {
  /** The coordinate. */
  index: number;
  /** Where to cut: inside the box, not on a face. */
  at: number;
}

/** A split whose two children have been bounded. */
export interface Trial {
  /** The box. */
  readonly node: Node;
  /** Where it was cut. */
  readonly split: Split;
  /** The bounds of the children below and above the cut; infinite for an empty one. */
  readonly bounds: [number, number];
  /** Whether these children took the box's place. That is so for exactly one of its trials. */
  readonly kept: boolean;
}

/** The search at the moment that a hook is called. It is one object for each solve. */
export interface SearchState {
  /** The number of variables, n. */
  readonly variables: number;
  /** How many iterations are complete. */
  readonly iteration: number;
  /** The best value found. */
  readonly value: number | null;
  /** The point that has that value. */
  readonly x: readonly number[] | null;
  /** No feasible point has a better value. */
  readonly bound: number | null;
  /** How many boxes are open. */
  readonly open: number;
  /** Milliseconds since the solve started. */
  readonly elapsedMs: number;
}

/** Synchronous hooks into the search. None of them can cause a wrong answer. */
export interface Plugin {
  /** Names the plugin in errors. */
  name: string;
  /** Chooses how to divide a box, or declines. The first plugin that returns a split wins. */
  branch?(node: Node, search: SearchState): Split | undefined;
  /**
   * Asked after `branch`: offers splits to try, or declines with none. All are tried, and the
   * winner is the one with the highest product of its two children's gains in the bound.
   */
  candidates?(node: Node, search: SearchState): readonly Split[] | undefined;
  /** Gets the outcome of each split, also of those from other plugins and those not kept. */
  observe?(trial: Trial, search: SearchState): void;
  /** Drops a box that is about to be divided. Its bound stays in the reported bound. */
  prune?(node: Node, search: SearchState): boolean;
  /** Orders the open boxes, lowest first. Default: best bound first. */
  priority?(node: Node, search: SearchState): number;
  /** Offers a point for each new box. It is used only if it is feasible and better. */
  propose?(node: Node, search: SearchState): ArrayLike<number> | undefined;
}
