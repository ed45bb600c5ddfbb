import { invalid, shown } from "../../errors.ts";
import type { Model } from "../../model/model.ts";
import { readObject } from "../../model/read.ts";
import { OPTION_KEYS, readOptions, type Settings } from "../options.ts";
import type { SolveOptions } from "../types.ts";

/** The options of a search that is spread over workers. Limits hold for the whole of it. */
export interface SpreadOptions extends Omit<SolveOptions, "plugins"> {
  /** How many workers to keep busy. Default: one for each core, or all that serve the queue. */
  workers?: number;
  /** How long a worker searches before it reports back, in milliseconds. Default: 100. */
  sliceMs?: number;
}

export interface SpreadSettings extends Settings {
  workers?: number;
  sliceMs: number;
}

const DEFAULT_SLICE_MS = 100;
export const MOST_WORKERS = 1024;

/** Checks the options of a solve of this problem. `plugins` is left to the caller. */
export function readSpreadOptions(input: unknown, model: Model): SpreadSettings {
  const given = readObject(input, [...OPTION_KEYS, "workers", "sliceMs"], "options");
  const { workers, sliceMs = DEFAULT_SLICE_MS, plugins: _, ...options } = given;
  if (workers !== undefined && !(isWithin(workers, 1, MOST_WORKERS) && Number.isInteger(workers))) {
    const expected = `expected an integer from 1 to ${MOST_WORKERS}`;
    throw invalid("options.workers", `${expected}, but got ${shown(workers)}.`);
  }
  if (!isWithin(sliceMs, 0, Number.MAX_VALUE)) {
    const expected = "expected a finite number from 0 up";
    throw invalid("options.sliceMs", `${expected}, but got ${shown(sliceMs)}.`);
  }
  return { ...readOptions(options, model), workers, sliceMs };
}

function isWithin(value: unknown, least: number, most: number): value is number {
  return typeof value === "number" && value >= least && value <= most;
}
