/** All that the entry points may use beside the public API. No user can import it. */

// Checking input, and saying where it is wrong.
export { invalid, shown, UsageError } from "./errors.ts";
export { parseJson } from "./model/json_syntax.ts";
export { errorAt, LINE_ENDS, matchAt } from "./model/place.ts";
export { readList, readObject } from "./model/read.ts";
export { RELAXATIONS } from "./relaxations/names.ts";
export { readOptions } from "./solve/options.ts";
export { importPlugins, pluginsFrom, readSources } from "./solve/plugin_sources.ts";

// Reading a checked problem.
export { type Affine, coefficient, valueAt } from "./model/affine.ts";
export { modelOf } from "./model/draft.ts";
export {
  type Fraction,
  type Model,
  modelToJSON,
  type RatioTerm,
  variableName,
  variablesAt,
} from "./model/model.ts";

// A solver whose work is done elsewhere.
export { noStatistics } from "./search/statistics.ts";
export { type Source, Stream } from "./solve/stream.ts";

// Opening a search, running its slices on workers, and merging their reports.
export type { Inbox, WorkerPool } from "./solve/slices/coordinator.ts";
export { openSearch } from "./solve/slices/open.ts";
export { MOST_WORKERS, type SpreadOptions } from "./solve/slices/options.ts";
export { Searcher } from "./solve/slices/searcher.ts";
export type { Brief, Report, Slice } from "./solve/slices/slice.ts";
