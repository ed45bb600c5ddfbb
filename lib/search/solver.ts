import type { Model } from "../model/model.ts";
import { readOptions } from "./options.ts";
import type { Solver } from "./types.ts";

export function createSolver(model: Model, options: unknown): Solver {
  readOptions(options, model.n);
  throw new Error("The search is not built yet.");
}
