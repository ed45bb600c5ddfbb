import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler, RemoteError, solveRemote } from "../../lib/http/mod.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import {
  assertSolved,
  CHAIN,
  counter,
  ENDLESS,
  eventually,
  listen,
  PAPER,
  POLE,
  post,
  UNLIMITED,
  VALLEY,
} from "../support/http.ts";

const NOWHERE = "http://localhost/";
const headers = { "content-type": "application/x-ndjson" };

const inProcess = ({ problem, options }, more = {}) =>
  solveRemote(NOWHERE, problem, { fetch: createHandler(), ...options, ...more });
const answeredWith = (body, init = { headers }) =>
  inProcess(PAPER, { fetch: () => Promise.resolve(new Response(body, init)) });
const failure = (solver, kind, part?) => assertRejects(async () => await solver, kind, part);
const trueStream = async () =>
  await (await createHandler()(post(PAPER, headers["content-type"]))).text();

describe("solveRemote", () => {
  it("gives the iterations and the solution of a local solve", async () => {
    async function record(solver) {
      const steps = [];
      for await (const step of solver) {
        const { iteration, value, bound, gap, x, improved, open, split, node } = step;
        steps.push([iteration, value, bound, gap, x, improved, open, split, node?.omega]);
      }
      return JSON.stringify([steps, { ...await solver, elapsedMs: 0 }]);
    }
    await using server = listen(createHandler());
    const problem = ratioProblem(PAPER.problem);
    const remote = solveRemote(server.url, problem, {
      ...PAPER.options,
      everyIteration: true,
      nodes: true,
    });
    assertEquals(await record(remote), await record(problem.solve(PAPER.options)));
    assertSolved(await remote, PAPER);
  });

  it("sends nothing until it is iterated or awaited, and then sends the caller's headers", async () => {
    const seen = [];
    const fetch = (request) => (seen.push(request.headers.get("x-team")), createHandler()(request));
    const solver = inProcess(PAPER, { fetch, headers: { "x-team": "blue" } });
    await inProcess(PAPER, { fetch })[Symbol.asyncDispose]();
    assertEquals(seen, []);
    await solver;
    assertEquals(seen, ["blue"]);
  });

  it("sends typed arrays, infinite bounds and infinite limits as what they mean", async () => {
    const problem = {
      ...VALLEY.problem,
      upper: [Infinity],
      constraints: [{ a: Float64Array.of(1), b: 6 }],
    };
    const more = { start: Float64Array.of(2), timeLimitMs: Infinity };
    const solution = await inProcess({ ...VALLEY, problem }, more);
    assertSolved(solution, VALLEY);
    assertEquals(solution.x, [2]);
  });

  it("keeps a sparse problem small on the wire, and the same", async () => {
    let body;
    const fetch = async (request) => (body = await request.text(), new Response());
    const problem = ratioProblem(CHAIN.problem);
    await failure(inProcess({ problem }, { fetch }), RemoteError);
    assert(body.length < 100_000, `${body.length}`);
    assertEquals(ratioProblem(JSON.parse(body).problem).toJSON(), problem.toJSON());
  });

  it("refuses bad input at once, before JSON can turn a NaN into no bound", () => {
    for (
      const [task, more, path] of [
        [{ problem: { ...VALLEY.problem, upper: [NaN] } }, {}, "upper[0]"],
        [{ problem: null }, {}, "problem"],
        [PAPER, { timeLimitMs: NaN }, "options.timeLimitMs"],
        [PAPER, { plugins: [] }, "options.plugins"],
      ]
    ) assertEquals(assertThrows(() => inProcess(task, more), RatioError).path, path);
  });

  it("throws the server's refusal of a problem as the same RatioError", async () => {
    const remote = await failure(inProcess({ problem: POLE }), RatioError);
    const local = await failure(ratioProblem(POLE).solve(), RatioError);
    assertEquals([remote.message, { ...remote }], [local.message, { ...local }]);
  });

  it("throws an error that arrives in the stream", async () => {
    const plugins = [{ name: "astray", branch: () => ({ index: 99, at: 0 }) }];
    const solver = inProcess(PAPER, { fetch: createHandler({ plugins, onError() {} }) });
    assertEquals((await failure(solver, RatioError)).code, "plugin_error");
  });

  it("never takes a cut stream for a result, wherever it is cut", async () => {
    const int = await trueStream();
    for (let length = 0; length < int.length; length++) {
      await failure(answeredWith(int.slice(0, length)), RemoteError, "broke off");
    }
    const broken = new ReadableStream({ pull: (queue) => queue.error(new Error("reset")) });
    assertEquals((await failure(answeredWith(broken), RemoteError)).cause.message, "reset");
  });

  it("reads a stream that arrives a byte at a time", async () => {
    const bytes = new TextEncoder().encode(await trueStream());
    const drip = ReadableStream.from(Array.from(bytes, (byte) => Uint8Array.of(byte)));
    assertSolved(await answeredWith(drip), PAPER);
  });

  it("says so when something else answers, or nothing does", async () => {
    for (const status of [200, 404, 502]) {
      const error = await failure(answeredWith("<html>", { status }), RemoteError, "Check the URL");
      assertEquals(error.status, status);
    }
    const fetch = () => Promise.reject(new TypeError("connection refused"));
    assertEquals((await failure(inProcess(PAPER, { fetch }), RemoteError, "refused")).status, null);
  });

  for (const way of ["break", "signal"]) {
    it(`ends by ${way} as interrupted, with the best point so far, and frees the server`, async () => {
      await using server = listen(createHandler({ ...UNLIMITED, maxConcurrent: 1 }));
      const client = new AbortController();
      const solver = solveRemote(server.url, ENDLESS.problem, {
        ...ENDLESS.options,
        signal: client.signal,
      });
      let last;
      for await (last of solver) {
        if (last.iteration === 1) continue;
        assertEquals(
          (await failure(solveRemote(server.url, PAPER.problem), RemoteError)).status,
          503,
        );
        if (way === "break") break;
        client.abort();
      }
      const { status, value, bound, x, ratios } = await solver;
      assertEquals([status, value, bound, x], ["interrupted", last.value, last.bound, last.x]);
      assertAlmostEquals(ratios.reduce((sum, ratio) => sum + ratio), value, 1e-12);
      await eventually(
        () => solveRemote(server.url, PAPER.problem).catch(() => false),
        "it is free",
      );
    });
  }

  it("resumes from the server's checkpoint, or from a local one", async () => {
    const local = ratioProblem(VALLEY.problem).solve({ ...VALLEY.options, maxIterations: 50 });
    await local;
    const second = inProcess(VALLEY, {
      resume: local.checkpoint(),
      maxIterations: 50,
      checkpoint: true,
    });
    assertThrows(() => second.checkpoint(), TypeError, "No checkpoint");
    assertEquals((await second).iterations, 100);
    assertSolved(await inProcess(VALLEY, { resume: second.checkpoint() }), VALLEY);
  });
});

describe("fifty clients at once", () => {
  for (const maxConcurrent of [4, 50]) {
    it(`each get a right answer or a clear refusal from ${maxConcurrent} places`, async () => {
      const work = counter();
      const faults = [];
      const caps = { ...UNLIMITED, maxConcurrent, maxBodyBytes: 100_000 };
      await using server = listen(
        createHandler({ ...caps, plugins: [work], onError: (e) => faults.push(e) }),
      );
      const { url } = server;

      const refused = (body, status) => async () => {
        const response = await fetch(url, { method: "POST", body });
        const { error } = await response.json();
        if (response.status !== status) throw new RemoteError(error.message, response.status);
        assert(error.message.length > 20);
      };
      const solves = (task) => async () =>
        assertSolved(await solveRemote(url, task.problem, task.options), task);
      const kinds = [
        solves(PAPER),
        solves(VALLEY),
        async () => {
          const solver = solveRemote(url, ENDLESS.problem, ENDLESS.options);
          for await (const step of solver) if (step.iteration > 1) break;
          assertEquals((await solver).status, "interrupted");
        },
        refused('{"problem":', 400),
        refused(" ".repeat(500_000), 413),
        refused(JSON.stringify({ problem: POLE }), 422),
      ];
      const outcomes = await Promise.allSettled(
        Array.from({ length: 50 }, (_, k) => kinds[k % kinds.length]()),
      );
      for (const { reason } of outcomes.filter(({ status }) => status === "rejected")) {
        if (reason.status !== 503 || maxConcurrent === 50) throw reason;
      }

      let before;
      await eventually(() => before === (before = work.count), "the work has ended");
      await eventually(() => kinds[0]().then(() => true, () => false), "the server answers again");
      assertEquals(faults, []);
    });
  }
});
