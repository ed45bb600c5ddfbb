/** Sets up a search: presolves the problem, and picks its relaxation. */
import { PrimalHeuristics } from "../heuristics/primal_heuristics.ts";
import { release } from "../lp/engines.ts";
import type { Environment } from "../lp/lp.ts";
import { constantAffine } from "../model/affine.ts";
import { rangeOf } from "../model/interval.ts";
import type { Model } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import type { Plugin, SearchState } from "../plugins/plugin.ts";
import type { IntegerSearch } from "../presolve/denominators.ts";
import { presolve } from "../presolve/presolve.ts";
import { type Presolved, PresolveOutcome } from "../presolve/presolved.ts";
import { chooseRelaxation, createRelaxation } from "../relaxations/choose.ts";
import type { Relaxation } from "../relaxations/relaxation.ts";
import type { Task } from "../task.ts";
import { Search } from "./search.ts";
import { TreeState } from "./tree_state.ts";

export interface SearchSetup {
  readonly env: Environment;
  /** Reads the milliseconds since the solve started. */
  readonly elapsedMs: () => number;
  readonly plugins: readonly Plugin[];
}

export interface Started {
  readonly search: Search;
  readonly relaxation: Relaxation;
}

/** The sign of a denominator needs only a rough minimum. */
const ROUGH = { absoluteGap: 0, relativeGap: 0.25 };
/** A search that is only a step of presolve gives up when its boxes take this much. */
const SIDE_SEARCH_BYTES = 32e6;

export function* start(tree: TreeState, setup: SearchSetup): Task<Started> {
  const { model } = tree;
  let presolved: Presolved;
  try {
    presolved = yield* presolve(model, {
      env: setup.env,
      merging: tree.relaxation !== "shen-li",
      searchIntegers: (region) => integerSearch(model, region, setup),
    });
  } catch (error) {
    // The caller's starting point met the rows only to their tolerance.
    if (error instanceof PresolveOutcome && error.status === "infeasible") tree.incumbent.forget();
    throw error;
  }
  // presolve's LPs are done with, and a large one takes much of HiGHS's memory.
  release(setup.env.resources);
  tree.incumbent.guard(presolved.ratios);
  yield;
  return yield* searchOf(tree, presolved, setup);
}

function* searchOf(tree: TreeState, presolved: Presolved, setup: SearchSetup): Task<Started> {
  const { env, elapsedMs, plugins } = setup;
  const { model, incumbent } = tree;
  const name = tree.relaxation = chooseRelaxation(tree.relaxation, presolved);
  yield;
  const heuristics = new PrimalHeuristics(presolved, incumbent, env);
  const relaxation = createRelaxation(name, {
    ...presolved,
    env,
    incumbent,
    heuristics,
    sense: model.sense,
    given: model,
  });
  yield;
  const state = stateOf(tree, elapsedMs);
  return {
    search: new Search(tree, relaxation, presolved.region.isInteger, plugins, state),
    relaxation,
  };
}

/** Minimises an affine function over the region's integer points, by a search of its own. */
function integerSearch(model: Model, region: Region, setup: SearchSetup): IntegerSearch {
  return function* (affine, isEnough) {
    const linear: Model = {
      ...model,
      sense: 1,
      ratios: [],
      linear: affine,
      constraints: region.rows,
      ratioConstraints: [],
    };
    const tree = new TreeState(linear, ROUGH);
    const ratio = { numerator: affine, denominator: constantAffine(1), least: 1, most: 1, sign: 1 };
    const { search } = yield* searchOf(tree, { region, ratios: [ratio] }, {
      ...setup,
      plugins: [],
    });
    for (;;) {
      yield* search.step();
      yield;
      const x = tree.incumbent.x && Float64Array.from(tree.incumbent.x);
      const ended = tree.outcome || tree.frontier.bytes > SIDE_SEARCH_BYTES;
      if (ended || (x && isEnough(x))) {
        return { bound: Math.max(tree.bound, rangeOf(affine, region).low), x };
      }
    }
  };
}

function stateOf(tree: TreeState, elapsedMs: () => number): SearchState {
  let source: number[] | undefined;
  let copy: number[] | null = null;
  return {
    variables: tree.model.n,
    get iteration(): number {
      return tree.iterations;
    },
    get value(): number | null {
      return tree.shown(tree.incumbent.value);
    },
    get x(): readonly number[] | null {
      if (source !== tree.incumbent.x) copy = (source = tree.incumbent.x)?.slice() ?? null;
      return copy;
    },
    get bound(): number | null {
      return tree.shown(tree.bound);
    },
    get open(): number {
      return tree.frontier.size;
    },
    get elapsedMs(): number {
      return elapsedMs();
    },
  };
}
