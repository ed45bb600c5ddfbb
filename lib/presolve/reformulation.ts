import type { Model } from "../model/model.ts";
import type { Task } from "../task.ts";

/** Smaller or better-behaved minimisations whose optima add up to a bound on the problem's. */
export interface Reformulation {
  /** Finds out, at some cost, whether it is worth solving. Default: it is. */
  isPromising?(): Task<boolean>;
  readonly parts: readonly Model[];
  /** A point of the problem that is about as good as these, one of each part. */
  assemble(points: readonly (readonly number[])[]): Float64Array;
}
