/** Sets up a search: presolves the problem, and enters its relaxations for the race. */
import { RatioError } from "../errors.ts";
import { PrimalHeuristics } from "../heuristics/primal_heuristics.ts";
import { nested, release } from "../lp/engines.ts";
import type { Environment } from "../lp/lp.ts";
import { constantAffine, entriesOf } from "../model/affine.ts";
import { clamp, rangeOf } from "../model/interval.ts";
import type { Model } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import type { Plugin, SearchState } from "../plugins/plugin.ts";
import { splitIntoBlocks } from "../presolve/blocks.ts";
import type { IntegerSearch } from "../presolve/denominators.ts";
import { presolve } from "../presolve/presolve.ts";
import { type Presolved, PresolveOutcome } from "../presolve/presolved.ts";
import { project } from "../presolve/projection.ts";
import { contestants, createRelaxation, isReserve } from "../relaxations/choose.ts";
import type { Task } from "../task.ts";
import { Frontier } from "./frontier.ts";
import { Parts } from "./parts.ts";
import { type Contestant, Race } from "./race.ts";
import { Search } from "./search.ts";
import { TreeState } from "./tree_state.ts";

export interface StartOptions {
  readonly env: Environment;
  /** Reads the milliseconds since the solve started. */
  readonly elapsedMs: () => number;
  readonly plugins: readonly Plugin[];
  /** Whether boxes are shrunk, and local searches run. Default: both. */
  readonly tightening?: boolean;
  readonly heuristics?: boolean;
  /** The most that the open boxes of one of presolve's own searches may take. */
  readonly memoryBytes?: number;
  /** Whether the problem is bounded and clear of its poles by construction. */
  readonly isInner?: boolean;
  /** Whether the problem is a projection already. */
  readonly projected?: boolean;
  /** Hears how many coordinates the tree's boxes have, before any is used. */
  readonly onCoordinates?: (count: number) => void;
}

/** The sign of a denominator needs only a rough minimum. */
const ROUGH = { absoluteGap: 0, relativeGap: 0.25 };
/** A search that is only a step of presolve gives up when its boxes take this much. */
const SIDE_SEARCH_BYTES = 32e6;
/** The search for a first point gives up after this many steps, and takes this many to better it. */
const MOST_FINDING_STEPS = 5000, STEPS_AFTER_FINDING = 3;

export function* start(tree: TreeState, options: StartOptions): Task<Race> {
  const { model } = tree;
  let presolved: Presolved;
  try {
    presolved = yield* presolve(model, {
      env: options.env,
      merging: tree.frontier.relaxation !== "shen-li",
      searchIntegers: (region) => integerSearch(model, region, options),
      findPoint: options.isInner ? undefined : (inner) => findPoint(inner, options),
    });
  } catch (error) {
    // The caller's starting point met the rows only to their tolerance.
    if (error instanceof PresolveOutcome && error.status === "infeasible") tree.incumbent.forget();
    throw error;
  }
  // Presolve's LPs are done with, and a large one takes much of HiGHS's memory.
  release(options.env.resources);
  const { ratios, composite, point, rescale } = presolved;
  // A scale that presolve fixed is not the caller's, and nor are the least denominators there.
  const guarded = [...ratios, ...composite?.sums.flatMap(({ terms }) => terms) ?? []];
  tree.incumbent.guard(rescale ? guarded.map((term) => ({ ...term, least: 0 })) : guarded);
  if (point) tree.incumbent.consider(rescale?.(point) ?? point);
  yield;
  return yield* raceOf(tree, presolved, options);
}

function* raceOf(tree: TreeState, presolved: Presolved, options: StartOptions): Task<Race> {
  const { env, elapsedMs, plugins, tightening = true, heuristics: searches = true } = options,
    { model, incumbent, frontier } = tree;
  const { region, ratios } = presolved;
  const setup = { tree, isInteger: region.isInteger, plugins, state: stateOf(tree, elapsedMs) };
  function* enter(frontier: Frontier): Task<Contestant> {
    const heuristics = new PrimalHeuristics(presolved, incumbent, env, searches);
    const context = {
      ...presolved,
      env,
      incumbent,
      heuristics,
      tightening,
      sense: model.sense,
      given: model,
    };
    const relaxation = createRelaxation(frontier.relaxation, context);
    if (frontier === tree.frontier) options.onCoordinates?.(relaxation.root.lower.length);
    yield;
    return new Search(setup, relaxation, frontier);
  }
  function* rivals(): Task<Contestant[]> {
    const entered: Contestant[] = [];
    for (const relaxation of names.filter((name) => name !== frontier.relaxation)) {
      const rival = yield* enter(Object.assign(new Frontier(frontier.isRanked), { relaxation }));
      entered.push(Object.assign(rival, { isReserve: isReserve(relaxation, frontier.relaxation) }));
    }
    if (presolved.composite || presolved.rescale) return entered;
    const blocks = isBounded(region) ? yield* splitIntoBlocks(presolved, env.counter) : undefined;
    const reformulation = blocks ??
      (isBounded(region) && !options.projected ? yield* project(presolved, model, env) : undefined);
    if (!reformulation) return entered;
    const gap = incumbent.gapAt(clamp(0, tree.bound, incumbent.value));
    const open = (part: TreeState): Task<Race> =>
      start(Object.assign(part, { statistics: tree.statistics }), {
        env: nested(env),
        elapsedMs,
        plugins: [],
        tightening,
        heuristics: searches,
        projected: !blocks,
      });
    return [
      ...entered,
      new Parts(
        reformulation,
        gap,
        new PrimalHeuristics(presolved, incumbent, env, searches),
        open,
      ),
    ];
  }

  const names = tree.racing || frontier.relaxation === "auto" ? contestants(presolved, model) : [];
  if (frontier.relaxation === "auto") frontier.relaxation = names[0];
  yield;
  const size = entriesOf(region.rows.map(({ affine }) => affine)) +
    entriesOf(ratios.flatMap(({ numerator, denominator }) => [numerator, denominator]));
  return new Race(tree, env.counter, size, yield* enter(frontier), rivals);
}

/** Searches until a little after the first feasible point. */
function* findPoint(
  model: Model,
  { env, elapsedMs }: StartOptions,
): Task<Float64Array | undefined> {
  const tree = Object.assign(new TreeState(model, ROUGH), { racing: true });
  try {
    const race = yield* start(tree, { env: nested(env), elapsedMs, plugins: [], isInner: true });
    for (let left = MOST_FINDING_STEPS; left > 0 && !race.isOver; left--) {
      yield* race.step();
      yield;
      if (tree.incumbent.x) left = Math.min(left, STEPS_AFTER_FINDING);
    }
  } catch (error) {
    if (!(error instanceof PresolveOutcome || error instanceof RatioError)) throw error;
  }
  return tree.incumbent.x && Float64Array.from(tree.incumbent.x);
}

/** Minimises an affine function over the region's integer points, by a search of its own. */
function integerSearch(model: Model, region: Region, options: StartOptions): IntegerSearch {
  return function* (affine, isEnough) {
    const linear: Model = {
      ...model,
      sense: 1,
      ratios: [],
      linear: affine,
      constraints: region.rows,
      ratioConstraints: [],
      sumConstraints: [],
      worstCase: false,
    };
    const tree = new TreeState(linear, ROUGH);
    const ratio = { numerator: affine, denominator: constantAffine(1), least: 1, most: 1, sign: 1 };
    const search = yield* raceOf(tree, { region, ratios: [ratio] }, {
      env: options.env,
      elapsedMs: options.elapsedMs,
      plugins: [],
    });
    for (;;) {
      yield* search.step();
      yield;
      const x = tree.incumbent.x && Float64Array.from(tree.incumbent.x);
      const ended = tree.outcome ||
        tree.frontier.bytes > Math.min(options.memoryBytes ?? Infinity, SIDE_SEARCH_BYTES);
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
