/** A worker's side of one solve. */
import { RatioError } from "../errors.ts";
import { newContext } from "../lp/engines.ts";
import { modelOf } from "../model/builder.ts";
import type { Plugin } from "../plugins/plugin.ts";
import type { Ledger } from "../search/ledger.ts";
import { readOptions, type Settings } from "../search/options.ts";
import { openLedger, Run } from "../search/solver.ts";
import type { Status } from "../search/types.ts";
import { absorb, type Brief, refusalOf, type Report, type Slice, wrap } from "./slice.ts";

/** Feeds slices to one ordinary search, so that the problem is prepared once and its LPs stay warm. */
export class Searcher {
  readonly #settings: Settings;
  readonly #ledger: Ledger;
  #run?: Run;

  constructor({ problem, options }: Brief, plugins: readonly Plugin[]) {
    const model = modelOf(problem);
    this.#settings = readOptions({ ...options, plugins, memoryLimitMb: Infinity }, model.n);
    this.#ledger = openLedger(model, this.#settings);
  }

  /** Calls must not overlap. */
  async search(slice: Slice): Promise<Report> {
    const { id } = slice, ledger = this.#ledger, startedAt = performance.now();
    try {
      this.#load(slice);
      // A search bounds the root only at its start, and the whole problem may be delivered twice.
      if (!ledger.rooted) await this.close();
      const status = await this.#work(slice, startedAt + slice.budgetMs);
      return { id, parcel: wrap(ledger), spentMs: performance.now() - startedAt, status };
    } catch (error) {
      this.#run = undefined;
      if (error instanceof RatioError) return refusalOf(id, error);
      throw error;
    }
  }

  /** Ends the slice in hand early, with the status `"interrupted"`. */
  interrupt(): void {
    this.#run?.interrupt();
  }

  /** Frees the Wasm memory. Call it between slices. */
  async close(): Promise<void> {
    const run = this.#run;
    this.#run = undefined;
    run?.interrupt();
    await run?.advance(true);
  }

  #load({ parcel }: Slice): void {
    const ledger = this.#ledger;
    ledger.frontier.closeFrom(-Infinity);
    ledger.frontier.closedBound = Infinity;
    const { iterations, nextId } = absorb(parcel, ledger);
    Object.assign(ledger, { iterations, nextId });
  }

  async #work({ maxIterations }: Slice, deadline: number): Promise<Status | undefined> {
    const ledger = this.#ledger;
    const whole = !ledger.rooted, last = ledger.iterations + maxIterations;
    // Only the end of a run tells whether the whole problem is unbounded.
    while (whole || !ledger.verdict) {
      const step = await (this.#run ??= new Run(ledger, this.#settings, newContext()))
        .advance(false);
      if ("status" in step) {
        this.#run = undefined;
        return step.status === ledger.verdict ? undefined : step.status;
      }
      if (!ledger.verdict && (ledger.iterations >= last || performance.now() >= deadline)) break;
    }
    return undefined;
  }
}
