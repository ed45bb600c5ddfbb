/** Sets up a search: prepares the problem, and picks its relaxation. */
import { Scout } from "../heuristics/scout.ts";
import { release } from "../lp/engines.ts";
import type { Context } from "../lp/table.ts";
import { constantForm } from "../model/form.ts";
import { rangeOf } from "../model/interval.ts";
import type { Model } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import type { Plugin, SearchState } from "../plugins/plugin.ts";
import type { WholeSearch } from "../prepare/denominators.ts";
import { prepare } from "../prepare/prepare.ts";
import { type Prepared, Verdict } from "../prepare/prepared.ts";
import { chooseRelaxation, createRelaxation } from "../relaxations/choose.ts";
import type { Relaxation } from "../relaxations/relaxation.ts";
import type { Task } from "../task.ts";
import { checkCoordinates } from "./checkpoint.ts";
import type { Clock } from "./clock.ts";
import { Ledger } from "./ledger.ts";
import { Search } from "./search.ts";

export interface Setting {
  readonly context: Context;
  readonly clock: Clock;
  readonly plugins: readonly Plugin[];
}

export interface Started {
  readonly search: Search;
  readonly relaxation: Relaxation;
}

/** The sign of a denominator needs only a rough minimum. */
const ROUGH = { absoluteGap: 0, relativeGap: 0.25 };
/** A search that is only a step of the preparation gives up when its boxes take this much. */
const SIDE_SEARCH_BYTES = 32e6;

export function* start(ledger: Ledger, setting: Setting): Task<Started> {
  const { model } = ledger;
  let prepared: Prepared;
  try {
    prepared = yield* prepare(model, {
      context: setting.context,
      merging: ledger.relaxation !== "shen-li",
      searchWhole: (region) => wholeSearch(model, region, setting),
    });
  } catch (error) {
    // The caller's starting point met the rows only to their tolerance.
    if (error instanceof Verdict && error.status === "infeasible") ledger.incumbent.forget();
    throw error;
  }
  // The preparation's LPs are done with, and a large one takes much of HiGHS's memory.
  release(setting.context.resources);
  ledger.incumbent.guard(prepared.ratios);
  yield;
  return yield* searchOf(ledger, prepared, setting);
}

function* searchOf(ledger: Ledger, prepared: Prepared, setting: Setting): Task<Started> {
  const { context, clock, plugins } = setting;
  const { model, incumbent } = ledger;
  const name = ledger.relaxation = chooseRelaxation(ledger.relaxation, prepared);
  yield;
  const scout = new Scout(prepared, incumbent, context);
  const relaxation = createRelaxation(name, {
    ...prepared,
    context,
    incumbent,
    scout,
    sense: model.sense,
  }, model);
  checkCoordinates(ledger, relaxation.root.lower.length);
  yield;
  const state = stateOf(ledger, clock);
  return {
    search: new Search(ledger, relaxation, prepared.region.whole, plugins, state),
    relaxation,
  };
}

/** Minimises a form over the region's whole-number points, by a search of its own. */
function wholeSearch(model: Model, region: Region, setting: Setting): WholeSearch {
  return function* (form, isEnough) {
    const linear: Model = {
      ...model,
      sense: 1,
      ratios: [],
      linear: form,
      rows: region.rows,
      limits: [],
    };
    const ledger = new Ledger(linear, ROUGH);
    const ratio = { numerator: form, denominator: constantForm(1), least: 1, most: 1, sign: 1 };
    const { search } = yield* searchOf(ledger, { region, ratios: [ratio] }, {
      ...setting,
      plugins: [],
    });
    for (;;) {
      yield* search.step();
      yield;
      const x = ledger.incumbent.x && Float64Array.from(ledger.incumbent.x);
      const ended = ledger.verdict || ledger.frontier.bytes > SIDE_SEARCH_BYTES;
      if (ended || (x && isEnough(x))) {
        return { bound: Math.max(ledger.bound, rangeOf(form, region).low), x };
      }
    }
  };
}

function stateOf(ledger: Ledger, clock: Clock): SearchState {
  let source: number[] | undefined;
  let copy: number[] | null = null;
  return {
    variables: ledger.model.n,
    get iteration(): number {
      return ledger.iterations;
    },
    get value(): number | null {
      return ledger.shown(ledger.incumbent.value);
    },
    get x(): readonly number[] | null {
      if (source !== ledger.incumbent.x) copy = (source = ledger.incumbent.x)?.slice() ?? null;
      return copy;
    },
    get bound(): number | null {
      return ledger.shown(ledger.bound);
    },
    get open(): number {
      return ledger.frontier.size;
    },
    get elapsedMs(): number {
      return clock.read();
    },
  };
}
