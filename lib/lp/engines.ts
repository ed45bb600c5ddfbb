import { entriesOf } from "../model/form.ts";
import { Pace } from "../task.ts";
import { DenseSimplex } from "./dense/simplex.ts";
import { MOST_ENTRIES, WorkingSet } from "./dense/working_set.ts";
import { HighsEngine } from "./highs.ts";
import type { Context, Engine, Table } from "./table.ts";

/** The dense simplex inverts a matrix of the basis's order. */
const DENSE_ORDER = 400, NETWORK_ORDER = 800;

/** As in a transport plan: many variables, each in two rows, and few ratios. The inverse is sparse. */
function isNetwork({ forms, firstForm: ratios, region: { n, rows } }: Table): boolean {
  return n >= 16 * forms.length && 16 * ratios <= rows.length &&
    entriesOf(rows.map(({ form }) => form)) <= 2 * n;
}

/** The dense simplex where the LP suits it, with HiGHS behind it; otherwise HiGHS alone. */
export function standardEngines(table: Table): ((context: Context) => Engine)[] {
  const highs = (context: Context): Engine => new HighsEngine(table, context);
  const dense = (context: Context): Engine => new DenseSimplex(table, context.pace);
  const forms = table.forms.length;
  const order = table.firstForm + Math.min(forms, table.region.n);
  const copied = forms * WorkingSet.capacityFor(table);
  const suits = (order <= DENSE_ORDER || (order <= NETWORK_ORDER && isNetwork(table))) &&
    (copied <= MOST_ENTRIES || copied <= 2 * entriesOf(table.forms));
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
