import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler, solveRemote } from "../../lib/http/mod.ts";
import { ratioProblem } from "../../mod.ts";
import { solveRemote as firstClient } from "../fixtures/client_v1.js";
import {
  assertSolved,
  PAPER,
  parsedEvents,
  parsedLines,
  POLE,
  post,
  UNLIMITED,
  VALLEY,
} from "../support/http.ts";
import { assertSteady, phasesOf, SLOW_ROOT, SWITCHED, ticking } from "../support/progress.ts";

const NOWHERE = "http://localhost/";
const NDJSON = "application/x-ndjson";
const SSE = "text/event-stream";

const asking = (task) => ({ ...task, options: { ...task.options, progress: true } });
const remote = (client, { problem, options }, more = {}) =>
  client(NOWHERE, problem, { fetch: createHandler(UNLIMITED), ...options, ...more });

/** Presolve meets 1/x₀, which has a pole, only after many other ratios. */
const LATE_POLE = {
  problem: {
    ...SLOW_ROOT.problem,
    ratios: [
      ...Array(3).fill(SLOW_ROOT.problem.ratios).flat(),
      { c: { indices: [], values: [] }, alpha: -1, d: { indices: [0], values: [1] }, gamma: -1 },
    ],
  },
};

describe("an answer whose root takes long", () => {
  for (
    const [type, form] of [
      [SSE, /^(: keep-alive\n\n)+event: result\ndata: .*\n\n$/],
      [NDJSON, /^ +\{"event":"result".*\n$/],
      ["application/json", /^ +\{"status":"time_limit".*$/],
    ]
  ) {
    it(`has its headers within about a second as ${type}, and a keep-alive each second`, () =>
      ticking(async () => {
        const times = [performance.now()];
        const response = await createHandler()(post(SLOW_ROOT, type));
        let text = "";
        for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
          times.push(performance.now());
          text += piece;
        }
        assertMatch(text, form);
        assert(times.slice(1).every((time, k) => time - times[k] <= (k ? 1000 : 1200)), `${times}`);
      }));
  }

  for (const [type, parsed] of [[SSE, parsedEvents], [NDJSON, parsedLines]]) {
    it(`has progress events as ${type} on request`, () =>
      ticking(async () => {
        const messages = parsed(
          await (await createHandler()(post(asking(SLOW_ROOT), type))).text(),
        );
        assertMatch(messages.map(({ event }) => event).join(" "), /^(progress )+result$/);
        const result = messages.pop().data;
        assertSteady(messages.map(({ data }) => data), result);
      }));
  }

  it("frees its place when the client leaves before the first iteration", async () => {
    const handler = createHandler({ maxConcurrent: 1 });
    await ticking(async () => (await handler(post(SLOW_ROOT, SSE))).body.cancel());
    assertSolved(await (await handler(post(PAPER))).json(), PAPER);
  });

  it("gives a quick refusal its status, and a late one as an error event", () =>
    ticking(async () => {
      assertEquals((await createHandler()(post(asking({ problem: POLE }), SSE))).status, 422);
      const late = await createHandler()(post(asking(LATE_POLE), NDJSON));
      const { event, data } = parsedLines(await late.text()).at(-1);
      assertEquals([late.status, event, data.code, data.ratio], [
        200,
        "error",
        "denominator_vanishes",
        36,
      ]);
    }));
});

describe("solveRemote", () => {
  it("passes the server's progress to onProgress, and loses no iteration for it", async () => {
    const reports = [], iterations = [];
    const onProgress = (report) => reports.push(report);
    const solver = remote(solveRemote, VALLEY, { onProgress, everyIteration: true });
    await ticking(async () => {
      for await (const { iteration } of solver) iterations.push(iteration - 1);
    });
    const solution = await solver;
    assertSolved(solution, VALLEY);
    assertSteady(reports, solution);
    assertEquals(phasesOf(reports).at(-1), "search");
    assertEquals(iterations, [...Array(solution.iterations).keys()]);
  });

  it("carries tightening and heuristics there, and the statistics back", async () => {
    for (const options of [{}, { tightening: false }, { heuristics: false }]) {
      const { statistics } = await remote(solveRemote, { problem: SWITCHED, options });
      assertEquals(statistics, (await ratioProblem(SWITCHED).solve(options)).statistics);
    }
    for (const key of ["tightening", "heuristics"]) {
      const response = await createHandler()(post({ ...PAPER, options: { [key]: 0 } }));
      assertMatch((await response.json()).error.message, RegExp(`^options.${key}: expected true`));
    }
  });

  it("carries the name of a relaxation for binary variables", async () => {
    // Of the four choices, (x + 2y) / (1 + x + y) is greatest, at 1, for y alone or for both.
    const problem = ratioProblem().ratio([1, 2], 0, [1, 1], 1).binary().maximize();
    for (const relaxation of ["binary", "decomposition"]) {
      const task = { problem, options: { relaxation }, optimum: 1 };
      assertSolved(await remote(solveRemote, task), task);
    }
  });
});

describe("the first release's client", () => {
  it("iterates, solves and resumes against this handler", async () => {
    const first = remote(firstClient, VALLEY, { maxIterations: 50, checkpoint: true });
    for await (const { value, bound, x } of first) assert(bound <= 4 && value >= 4 && x[0] >= 1);
    assertEquals((await first).status, "iteration_limit");
    assertSolved(await remote(firstClient, VALLEY, { resume: first.checkpoint() }), VALLEY);
  });

  it("reads past the keep-alives, to a result or to an error", () =>
    ticking(async () => {
      assertEquals((await remote(firstClient, SLOW_ROOT)).status, "time_limit");
      const { name, code } = await assertRejects(() => remote(firstClient, LATE_POLE));
      assertEquals([name, code], ["RatioError", "denominator_vanishes"]);
    }));
});
