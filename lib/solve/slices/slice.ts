/** What travels between a coordinator and its workers. All of it survives JSON. */
import { type ErrorCode, type ErrorDetails, RatioError } from "../../errors.ts";
import type { Basis } from "../../lp/lp.ts";
import { clamp } from "../../model/interval.ts";
import type { Problem } from "../../model/json.ts";
import type { OpenBox } from "../../search/box.ts";
import type { Statistics, Status } from "../../search/results.ts";
import { TreeState } from "../../search/tree_state.ts";
import { readCheckpoint, writeCheckpoint } from "../checkpoint.ts";
import type { Checkpoint, SolveOptions } from "../types.ts";

/** What a worker is told once about a solve. */
export interface Brief {
  problem: Problem;
  options: Pick<
    SolveOptions,
    "absoluteGap" | "relativeGap" | "relaxation" | "tightening" | "heuristics" | "start"
  >;
}

/** Boxes and the best point. Before the root has been bounded, it stands for the whole problem. */
export interface Parcel {
  checkpoint: Checkpoint;
  /** What a checkpoint leaves out. These affect speed, and no bound. */
  hints: [id: number, rank: number, basis: Basis | null][];
}

/** Boxes to search. The first iteration is made whatever it takes, so every slice gains ground. */
export interface Slice {
  id: number;
  parcel: Parcel;
  budgetMs: number;
  maxIterations: number;
}

/** What is left of a slice. */
export interface Remains {
  id: number;
  parcel: Parcel;
  spentMs: number;
  /** The work on this slice alone. A worker of the first release sends none. */
  statistics?: Statistics;
  /** An end that the boxes do not tell, such as `"unbounded"`. */
  status?: Status;
}

/** A fault in the problem or in a plugin, which another try would only meet again. */
export interface Refusal {
  id: number;
  error: { code: ErrorCode; message: string } & Omit<ErrorDetails, "cause">;
}

export type Report = Remains | Refusal;

const NO_GAPS = { absoluteGap: 0, relativeGap: 0 };

/** The tree as a parcel; with `part`, those boxes alone. */
export function wrap(tree: TreeState, part?: readonly OpenBox[]): Parcel {
  return {
    checkpoint: writeCheckpoint(tree, part),
    hints: (part ?? tree.frontier.boxes()).map(({ id, rank, basis }) => [
      id,
      clamp(rank, -Number.MAX_VALUE, Number.MAX_VALUE),
      basis ?? null,
    ]),
  };
}

/**
 * Adds a parcel's point, boxes and closed bound to a tree, and gives its counts. A parcel that is
 * damaged, or whose point is infeasible, throws before anything changes.
 */
export function absorb(parcel: Parcel, tree: TreeState): Pick<TreeState, "iterations" | "nextId"> {
  const { model, incumbent, frontier } = tree;
  const part = new TreeState(model, NO_GAPS);
  if (tree.frontier.rooted) part.frontier.relaxation = tree.frontier.relaxation;
  readCheckpoint(parcel.checkpoint, part);
  const hints = new Map(parcel.hints.map((hint) => [hint[0], hint]));

  const { x, value } = part.incumbent;
  if (x && value < incumbent.value) {
    if (incumbent.consider(Float64Array.from(x))) tree.closeWithinGap();
    // The sender cut away what is worse than this point, so refusing it must show in the bound.
    else frontier.close(value);
  }
  frontier.close(part.frontier.closedBound);
  for (const box of part.frontier.boxes()) {
    const [, rank = box.bound, basis] = hints.get(box.id) ?? [];
    if (box.bound >= incumbent.threshold) tree.close(box.bound);
    else frontier.add({ ...box, rank, basis: basis ?? undefined });
  }
  tree.frontier.relaxation = part.frontier.relaxation;
  tree.frontier.rooted = part.frontier.rooted;
  return part;
}

export function refusalOf(id: number, error: RatioError): Refusal {
  const { name: _, ...details } = error;
  return { id, error: { ...details, message: error.message } };
}

export function errorOf({ error: { code, message, ...details } }: Refusal): RatioError {
  return new RatioError(code, message, details);
}
