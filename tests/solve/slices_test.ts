import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { modelOf } from "../../lib/model/draft.ts";
import { Coordinator } from "../../lib/solve/slices/coordinator.ts";
import { readSpreadOptions } from "../../lib/solve/slices/options.ts";
import { Searcher } from "../../lib/solve/slices/searcher.ts";
import { writeCheckpoint } from "../../lib/solve/checkpoint.ts";
import { Clock } from "../../lib/solve/clock.ts";
import { openTree } from "../../lib/solve/solver.ts";
import { Stream } from "../../lib/solve/stream.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { generated, times } from "../../examples/families.ts";
import { isFeasible, senseOf, valueOf } from "../support/audit.ts";
import { withTickingClock } from "../support/clock.ts";
import { assertSolved, POLE, VALLEY } from "../support/http.ts";
import { follow } from "../support/parallel.ts";
import second from "../fixtures/checkpoints_v2.json" with { type: "json" };
import { dice, integerPoints } from "../support/random_problems.ts";

const viaJson = (value) => JSON.parse(JSON.stringify(value));

/**
 * A solve whose three workers live on this thread. `post(slice, search, inbox)` plays the network;
 * `search(k)` has worker k search the slice. By default, slices make one iteration each.
 */
function spread({ problem, options }, { post = deliver, plugins = [], ...more } = {}) {
  const model = modelOf(problem);
  const settings = readSpreadOptions({ sliceMs: 0, ...options, ...more }, model);
  const tree = openTree(model, settings, true);
  const turns = times(3, () => Promise.resolve());
  let searchers, inbox;
  const pool = {
    size: turns.length,
    start(brief, given) {
      searchers = turns.map(() => new Searcher(viaJson(brief), plugins));
      inbox = given;
    },
    send(slice) {
      const search = (k = slice.id % pool.size) =>
        turns[k] = turns[k].then(() => searchers[k].search(viaJson(slice))).then(viaJson);
      post(slice, search, inbox).catch(inbox.fail);
    },
    close: () => Promise.all(turns.map((turn, k) => turn.then(() => searchers[k].close()))),
  };
  const solver = new Stream(new Coordinator(tree, settings, new Clock(), pool));
  return Object.assign(solver, { checkpoint: () => writeCheckpoint(tree) });
}

async function deliver(_slice, search, inbox) {
  inbox.report(await search());
}

/** Has two workers search every slice, and reports both results and an old one. */
function echoing(seed) {
  const { int, pick } = dice(seed), sent = [];
  return async (_slice, search, inbox) => {
    for (const report of await Promise.all([search(int(0, 2)), search(int(0, 2))])) {
      sent.push(report);
      inbox.report(report);
      inbox.report(pick(sent));
    }
  };
}

describe("a search that is cut into slices", () => {
  it("proves the optimum, with a true bound at every step", async () => {
    assertSolved(await follow(spread(VALLEY), VALLEY), VALLEY);
  });

  it("matches enumeration when slices are repeated and reports come late", async () => {
    const points = integerPoints({ low: times(4, () => 0), high: times(4, () => 4) });
    let divided = 0;
    for (let seed = 1; seed <= 24; seed++) {
      const { ratios, constraints } = generated(`bowl-5-2-4-${seed}`);
      const quarter = (vector) => vector.map((entry) => entry / 4);
      const problem = {
        sense: seed % 2 ? "minimize" : "maximize",
        ratios: ratios.map((ratio) => ({ ...ratio, c: quarter(ratio.c), d: quarter(ratio.d) })),
        constraints: constraints.map((row) => ({ ...row, a: quarter(row.a) })),
        lower: times(4, () => 0),
        upper: times(4, () => 4),
        integer: [0, 1, 2, 3],
      };
      const sense = senseOf(problem);
      const values = points.filter((x) => isFeasible(problem, x)).map((x) => valueOf(problem, x));
      const optimum = sense * Math.min(...values.map((value) => sense * value));
      const options = {
        relaxation: ["envelope", "expansion", "shen-li"][seed % 3],
        absoluteGap: 1e-6,
      };
      const solution = await spread({ problem, options }, { post: echoing(seed) });
      assertSolved(solution, { optimum, options });
      assert(sense * (solution.bound - optimum) <= 1e-12);
      if (solution.iterations > 3) divided++;
    }
    assert(divided >= 4, `only ${divided} searches were divided`);
  });

  it("starts afresh when a worker is given the whole problem again", async () => {
    const post = async (slice, search, inbox) => {
      if (slice.id > 0) return inbox.report(await search());
      const reports = [await search(), await search()];
      assertEquals(reports[1].parcel.checkpoint.boxes, reports[0].parcel.checkpoint.boxes);
      inbox.report(reports[1]);
    };
    const solution = await spread(VALLEY, { post, sliceMs: 1e9, maxIterations: 60 });
    assertEquals([solution.status, solution.iterations], ["iteration_limit", 60]);
  });

  it("keeps a lost slice in the bound and in the checkpoint", async () => {
    const stop = new AbortController();
    let lost, out = 0;
    const post = async (slice, search, inbox) => {
      if (slice.id === 5) return void (lost = slice.parcel.checkpoint.boxes[0][0][3]);
      out++;
      inbox.report(await search());
      setTimeout(() => --out === 0 && stop.abort());
    };
    const solver = spread(VALLEY, { post, signal: stop.signal });
    const { status, bound } = await solver;
    assertEquals([status, bound], ["interrupted", lost]);
    const resume = viaJson(solver.checkpoint());
    assertEquals(resume.boxes.length, 1);
    assertSolved(await ratioProblem(VALLEY.problem).solve({ ...VALLEY.options, resume }), VALLEY);
  });

  it("ends at its time limit though no worker answers", async () => {
    const { status, bound } = await spread(VALLEY, { post: async () => {}, timeLimitMs: 30 });
    assertEquals([status, bound], ["time_limit", null]);
  });

  it("makes exactly the iterations allowed, and counts on after a checkpoint", async () => {
    const first = spread(VALLEY, { post: echoing(1), sliceMs: 5, maxIterations: 101 });
    assertEquals([(await first).status, (await first).iterations], ["iteration_limit", 101]);
    const second = await spread(VALLEY, { resume: first.checkpoint(), maxIterations: 7 });
    assertEquals([second.status, second.iterations], ["iteration_limit", 108]);
  });

  it("ends at the memory limit", async () => {
    assertEquals((await spread(VALLEY, { memoryLimitMb: 0.002 })).status, "memory_limit");
  });

  it("gives every box an id of its own", async () => {
    const ids = [];
    const plugins = [{ name: "ids", propose: ({ id }) => void ids.push(id) }];
    await spread(VALLEY, { plugins, sliceMs: 1 });
    assert(ids.length > 100);
    assertEquals(new Set(ids).size, ids.length);
  });

  it("lends boxes in the order of a plugin's priority", async () => {
    const plugins = [{ name: "worst first", priority: ({ bound }) => -bound }];
    const gapWith = async (plugins) => (await spread(VALLEY, { plugins, maxIterations: 400 })).gap;
    // With the clock stopped, the workers take their turns in the same order in every run.
    const gaps = await withTickingClock(async () => [await gapWith(plugins), await gapWith([])], 0);
    assert(gaps[0] > 10 * gaps[1], `the gaps would be equal if priority were ignored: ${gaps}`);
  });

  it("is unproven when a worker's plugin prunes", async () => {
    const plugins = [{ name: "shallow", prune: ({ depth }) => depth >= 4 }];
    const { status, bound } = await spread(VALLEY, { plugins });
    assertEquals(status, "unproven");
    assert(bound < VALLEY.optimum - 1e-3);
  });

  it("refuses a damaged report, and loses no box by it", async () => {
    const post = async (slice, search, inbox) => {
      const report = await search();
      if (slice.id === 5) report.parcel.checkpoint.boxes.pop();
      inbox.report(report);
    };
    const solver = spread(VALLEY, { post });
    await assertRejects(() => solver, Error, "report is damaged");
    assertSolved(await spread(VALLEY, { resume: solver.checkpoint() }), VALLEY);
  });

  it("passes on what a worker finds of the whole problem", async () => {
    const runaway = { sense: "maximize", ratios: [{ c: [1], alpha: 0, d: [0], gamma: 1 }] };
    const empty = { ...VALLEY.problem, constraints: [{ a: [1], b: 0 }] };
    assertEquals((await spread({ problem: runaway })).status, "unbounded");
    assertEquals((await spread({ problem: empty })).status, "infeasible");
    const error = await assertRejects(() => spread({ problem: POLE }), RatioError);
    assertEquals([error.code, error.ratio, error.points], ["denominator_vanishes", 0, [[0]]]);
  });
});

describe("every relaxation", () => {
  for (const { about: relaxation, problem, optimum } of second) {
    const assertProved = ({ status, value }) => {
      assertEquals(status, "optimal");
      assert(Math.abs(value - optimum) <= 1.1e-6 * Math.abs(optimum), `${value}, not ${optimum}`);
    };

    it(`is searched in slices: ${relaxation}`, async () => {
      for (const options of [{ relaxation }, {}]) assertProved(await spread({ problem, options }));
    });

    it(`follows plugins that branch on the first free variable, depth first: ${relaxation}`, async () => {
      const plugin = {
        name: "first-free",
        priority: ({ depth }) => -depth,
        branch({ lower, upper }) {
          const index = problem.integer.find((j) => lower[j] < upper[j]);
          return index === undefined
            ? undefined
            : { index, at: Math.floor((lower[index] + upper[index]) / 2) };
        },
      };
      assertProved(await ratioProblem(problem).solve({ relaxation, plugins: [plugin] }));
    });
  }
});
