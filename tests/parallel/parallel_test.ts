import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { solveInParallel } from "../../lib/parallel/mod.ts";
import { bisection, RatioError, ratioProblem } from "../../mod.ts";
import { run, withFiles } from "../support/command.ts";
import { assertSolved, ENDLESS, PAPER, POLE, VALLEY } from "../support/http.ts";
import { follow, LONG, moduleOf } from "../support/parallel.ts";

const solving = ({ problem, options }, more = {}) =>
  solveInParallel(problem, { workers: 2, sliceMs: 5, ...options, ...more });

/** A plugin that evaluates `code` at each box in a worker, and does nothing on the calling thread. */
const inWorkers = (code) =>
  `{ name: "remote", branch() { if ("postMessage" in globalThis) { ${code} } } }`;

describe("solveInParallel", () => {
  it("proves the optimum on workers, with a true bound at every step", async () => {
    assertSolved(await follow(solving(LONG), LONG), LONG);
  });

  it("gives an easy problem the steps of solve(), from a builder or the JSON form", async () => {
    const untimed = ({ elapsedMs: _, ...rest }) => rest;
    const read = async (solver) => [...await Array.fromAsync(solver), await solver].map(untimed);
    const options = { ...VALLEY.options, maxIterations: 2 }, builder = ratioProblem(VALLEY.problem);
    const expected = await read(builder.solve({ ...options, plugins: [bisection()] }));
    for (const problem of [builder, VALLEY.problem]) {
      assertEquals(await read(solving({ problem, options }, { plugins: ["bisection"] })), expected);
    }
    assertSolved(await solveInParallel(PAPER.problem), PAPER);
  });

  it("saves the slices in flight in a checkpoint that one thread resumes", async () => {
    const solver = solving(LONG);
    const { status } = await follow(solver, LONG, (count) => count === 3 && "break");
    assertEquals(status, "interrupted");
    const resume = JSON.parse(JSON.stringify(solver.checkpoint()));
    assertSolved(await ratioProblem(LONG.problem).solve({ ...LONG.options, resume }), LONG);
  });

  it("stops at a signal though its workers never answer", async () => {
    const stop = new AbortController();
    const channel = new BroadcastChannel(crypto.randomUUID());
    channel.onmessage = () => stop.abort();
    const tell = `new BroadcastChannel("${channel.name}").postMessage(0)`;
    const hang = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200)";
    const plugins = [moduleOf(inWorkers(`${tell}; ${hang}`))];
    const { status, bound } = await solving(ENDLESS, {
      plugins,
      sliceMs: 1e9,
      signal: stop.signal,
    });
    channel.close();
    assertEquals(status, "interrupted");
    assert(bound < 12.8791517);
  });

  it("counts the iteration limit over all threads", async () => {
    const { status, iterations } = await follow(solving(LONG, { maxIterations: 9001 }), LONG);
    assertEquals([status, iterations], ["iteration_limit", 9001]);
  });

  it("loads plugins in the workers, and passes on their errors", async () => {
    const plugins = [new URL(moduleOf(`() => [${inWorkers('throw new Error("no luck")')}]`))];
    const error = await assertRejects(() => solving(ENDLESS, { plugins }), RatioError, "no luck");
    assertEquals(error.code, "plugin_error");
  });

  it("fails if a worker dies, and keeps the work so far", async () => {
    const crash = 'queueMicrotask(() => { throw new Error("crash"); })';
    const solver = solving(LONG, { plugins: [moduleOf(inWorkers(crash))] });
    await assertRejects(() => follow(solver, LONG), Error, "A worker failed");
    const resume = solver.checkpoint();
    assert(resume.boxes.length > 1);
    assertSolved(await ratioProblem(LONG.problem).solve({ ...LONG.options, resume }), LONG);
  });

  it("refuses what solve() refuses", async () => {
    await assertRejects(() => solveInParallel(POLE), RatioError, "denominator");
    assertThrows(() => solveInParallel(undefined), RatioError, "problem");
  });

  it("names the plugin that it cannot load", async () => {
    const plugins = [new URL("./no_such_plugin.js", import.meta.url)];
    await assertRejects(() => solving(PAPER, { plugins }), RatioError, "no_such_plugin.js");
  });

  for (
    const [path, options] of [
      ["options.workers", { workers: 0 }],
      ["options.workers", { workers: 1.5 }],
      ["options.sliceMs", { sliceMs: NaN }],
      ["options.threads", { threads: 2 }],
      ["options.timeLimitMs", { timeLimitMs: -1 }],
      ["options.plugins[0]", { plugins: [bisection()] }],
      ["options.plugins[1]", { plugins: ["omega", "./plugin.js"] }],
    ]
  ) {
    it(`refuses ${JSON.stringify(options)} at once`, () => {
      assertEquals(assertThrows(() => solving(PAPER, options), RatioError).path, path);
    });
  }
});

describe("the command's --workers", () => {
  const files = { "plugin.js": `export default ${inWorkers('throw new Error("in a worker")')}` };

  it(
    "searches on threads that load the plugins",
    withFiles(files, async (path) => {
      const args = ["--workers", "2", "--relaxation", "shen-li", "--plugin", path("plugin.js")];
      const { code, err } = await run(args, JSON.stringify(ENDLESS.problem));
      assertEquals([code, err.includes("in a worker")], [1, true]);
    }),
  );

  it("prints the optimum", async () => {
    const args = ["--workers=2", "--branching=bisection", "--json"];
    assertSolved(JSON.parse((await run(args, JSON.stringify(PAPER.problem))).out), PAPER);
  });

  it("refuses 0", async () => {
    assertEquals((await run(["--workers", "0"])).code, 2);
  });
});
