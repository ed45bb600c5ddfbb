import { Pace } from "../task.ts";
import { DenseSimplex } from "./dense/simplex.ts";
import { MOST_ENTRIES, WorkingSet } from "./dense/working_set.ts";
import { HighsEngine } from "./highs.ts";
import type { Context, Engine, Table } from "./table.ts";

/** The dense simplex inverts a matrix of the basis's order. */
const DENSE_ORDER = 400;

/** The dense simplex where the LP suits it, with HiGHS behind it; otherwise HiGHS alone. */
export function standardEngines(table: Table): ((context: Context) => Engine)[] {
  const highs = (context: Context): Engine => new HighsEngine(table, context);
  const dense = (context: Context): Engine => new DenseSimplex(table, context.pace);
  const forms = table.forms.length;
  const suits = table.firstForm + Math.min(forms, table.region.n) <= DENSE_ORDER &&
    forms * WorkingSet.capacityFor(table) <= MOST_ENTRIES;
  return suits ? [dense, highs] : [highs];
}

export function newContext(engines: Context["engines"] = standardEngines): Context {
  return { pace: new Pace(), engines, resources: new Set() };
}

/** Frees the Wasm objects that engines have made so far. */
export function release(resources: Context["resources"]): void {
  for (const resource of resources) resource.dispose();
  resources.clear();
}
