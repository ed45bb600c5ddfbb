import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { connectQueue, QueueError } from "../../../lib/bullmq/mod.ts";
import { bisection, RatioError, ratioProblem } from "../../../mod.ts";
import { startRedis, startWorker } from "../../../scripts/cluster.ts";
import { times } from "../../../examples/families.ts";
import { assertSolved, CHAIN, ENDLESS, eventually, PAPER, POLE } from "../../support/http.ts";
import { follow, LONG } from "../../support/parallel.ts";
import { scratch } from "../support/processes.ts";
import { inspect, saboteur } from "./support.ts";

/** A server, `count` workers with these arguments, a client, and a look inside. */
async function cluster(count, ...args) {
  await using stack = new AsyncDisposableStack();
  const server = stack.use(await startRedis());
  const started = times(count, async () => stack.use(await startWorker(server.url, ...args)));
  const workers = await Promise.all(started);
  const inside = stack.use(await inspect(server));
  const queue = stack.use(await connectQueue(server.url));
  const solve = ({ problem, options }, more = {}) =>
    queue.solve(problem, { sliceMs: 5, ...options, ...more });
  const log = () => workers.map((worker) => worker.log()).join("");
  return Object.assign(stack.move(), { server, workers, inside, queue, solve, log });
}

const waitingJobs = ({ queue }) =>
  eventually(async () => {
    const jobs = await queue.getWaiting();
    return jobs.length > 0 && jobs;
  }, "a job waits");

describe("a solve on a queue", () => {
  it("gets the optimum from two worker processes, and leaves no key", async () => {
    await using site = await cluster(2);
    assertSolved(await follow(site.solve(LONG), LONG), LONG);
    await site.inside.assertClean();
  });

  it("reports progress while it waits for a worker, and while that searches", async () => {
    await using site = await cluster(0);
    const reports = [];
    const solver = site.solve(ENDLESS, { onProgress: (report) => reports.push(report) });
    solver.then();
    await eventually(() => reports.length > 2, "the wait is reported");
    assertEquals([reports[2].phase, reports[2].bound], ["presolve", null]);
    await using _worker = await startWorker(site.server.url);
    await eventually(() => reports.at(-1).iterations > 1, "the search is reported");
    await solver[Symbol.asyncDispose]();
    assertEquals(reports.at(-1).phase, "search");
    assert(reports.at(-1).bound <= (await solver).bound);
  });

  it("gets it when a worker is killed in mid-slice", async () => {
    using folder = scratch();
    await using site = await cluster(2, ...saboteur(folder, "SIGKILL"));
    assertSolved(await follow(site.solve(LONG), LONG), LONG);
    const { signal } = await Promise.race(site.workers.map(({ child }) => child.status));
    assertEquals(signal, "SIGKILL");
    await eventually(() => site.log().includes("lost its worker"), "the loss is logged");
    await site.inside.assertClean();
  });

  it("gets it when a frozen worker wakes and reports a slice that another has taken", async () => {
    using folder = scratch();
    await using site = await cluster(2, ...saboteur(folder, "SIGSTOP"));
    const thawed = eventually(() => site.log().includes("lost its worker"), "a job stalls")
      .then(() => site.workers.forEach(({ child }) => child.kill("SIGCONT")));
    assertSolved(await follow(site.solve(LONG), LONG), LONG);
    await thawed;
    await site.inside.assertClean();
  });

  it("gets it when slices are delivered twice", async () => {
    await using site = await cluster(2);
    const { queue } = site.inside;
    const repeat = async () => {
      for (const { id, name, data, opts } of await waitingJobs(site.inside)) {
        await queue.add(name, data, { ...opts, jobId: `${id}.again` });
      }
      await queue.resume();
    };
    await queue.pause();
    const repeats = [repeat()];
    const solution = await follow(site.solve(LONG), LONG, async (count) => {
      if (count !== 3) return;
      await queue.pause();
      repeats.push(repeat());
    });
    assertSolved(solution, LONG);
    assertEquals((await Promise.all(repeats)).length, 2);
    await site.inside.assertClean();
  });

  it("gets it when Redis loses all its keys", async () => {
    await using site = await cluster(2);
    const flush = (count) => count === 3 && site.inside.redis.flushall();
    assertSolved(await follow(site.solve(LONG), LONG, flush), LONG);
  });

  it("solves a batch, where each problem has its own outcome", async () => {
    await using site = await cluster(2);
    // k/x + x is least, at 2√k, where x = √k.
    const batch = times(
      40,
      (k) => ratioProblem().ratio([0], k + 1, [1], 0).linear([1]).box(0.5, 9),
    );
    const [solutions, large, error] = await Promise.all([
      Promise.all(batch.map((problem) => site.queue.solve(problem))),
      site.solve(CHAIN),
      assertRejects(() => site.queue.solve(POLE), RatioError),
    ]);
    solutions.forEach(({ value }, k) => assertAlmostEquals(value, 2 * Math.sqrt(k + 1), 2e-5));
    assertSolved(large, CHAIN);
    assertEquals(error.code, "denominator_vanishes");
    await site.inside.assertClean();
  });

  it("resumes a checkpoint, and starts from a point", async () => {
    await using site = await cluster(1);
    const first = site.solve(LONG, { start: new Float64Array([2]), maxIterations: 1 });
    assertEquals([(await first).status, (await first).x], ["iteration_limit", [2]]);
    assertSolved(await site.solve(LONG, { resume: first.checkpoint() }), LONG);
  });

  it("frees a worker from a slice whose solve has ended", async () => {
    await using site = await cluster(1);
    const stop = new AbortController();
    const tall = { ...ENDLESS, options: { ...ENDLESS.options, sliceMs: 1e9 } };
    const endless = site.solve(tall, { signal: stop.signal }).then(({ status }) => status);
    await eventually(() => site.inside.queue.getActiveCount(), "the job is taken");
    stop.abort();
    assertEquals(await endless, "interrupted");
    assertSolved(await site.solve(PAPER), PAPER);
    await site.inside.assertClean();
  });

  it("takes back its jobs at a limit, and when the queue is closed", async () => {
    await using site = await cluster(0);
    assertEquals((await site.solve(PAPER, { timeLimitMs: 50 })).status, "time_limit");
    assertEquals(await site.inside.keys(), []);
    const waiting = site.solve(PAPER).then(({ status }) => status);
    await waitingJobs(site.inside);
    await site.queue.close();
    assertEquals([await waiting, await site.inside.keys()], ["interrupted", []]);
    await assertRejects(() => site.solve(PAPER), QueueError, "closed");
  });

  it("fails when the workers give up on a slice", async () => {
    await using site = await cluster(0);
    const failure = assertRejects(() => site.solve(PAPER), QueueError, "gave up");
    const [{ data }] = await waitingJobs(site.inside);
    await site.inside.redis.hset(`ratiosum:ratiosum:${data.solve}`, "brief", "{}");
    await using _worker = await startWorker(site.server.url);
    await failure;
    await site.inside.assertClean();
  });

  it("refuses plugins, since jobs carry data only", async () => {
    await using site = await cluster(0);
    assertThrows(() => site.solve(PAPER, { plugins: [bisection()] }), RatioError, "--plugin");
  });

  for (const [fate, signal] of [["dies", "SIGKILL"], ["falls silent", "SIGSTOP"]]) {
    it(`fails when Redis ${fate}, and keeps the work so far`, async () => {
      await using server = await startRedis();
      await using _worker = await startWorker(server.url);
      await using queue = await connectQueue(server.url);
      const solver = queue.solve(LONG.problem, { ...LONG.options, sliceMs: 1 });
      const read = () => follow(solver, LONG, (count) => count === 3 && server.child.kill(signal));
      await assertRejects(read, QueueError, `Cannot reach Redis at 127.0.0.1:${server.port}`);
      const resume = solver.checkpoint();
      assert(resume.iterations > 1);
      assertSolved(await ratioProblem(LONG.problem).solve({ ...LONG.options, resume }), LONG);
      await assertRejects(() => connectQueue(server.url), QueueError, "Cannot reach Redis");
    });
  }

  it("goes on when its connections are cut", async () => {
    await using site = await cluster(1);
    const cut = (count) => count === 3 && site.inside.redis.client("KILL", "TYPE", "normal");
    assertSolved(await follow(site.solve(LONG), LONG, cut), LONG);
  });
});

describe("connectQueue", () => {
  it("reports a wrong password without showing it, and takes the right one", async () => {
    await using server = await startRedis(undefined, "--requirepass", "right");
    const url = (password) => `redis://:${password}@127.0.0.1:${server.port}`;
    const { message } = await assertRejects(() => connectQueue(url("mistaken")), QueueError);
    assert(message.includes("password") && !message.includes("mistaken"), message);
    await using worker = await startWorker(url("right"), "--queue", "other");
    await using queue = await connectQueue(url("right"), { name: "other" });
    assertSolved(await queue.solve(PAPER.problem), PAPER);
    assert(!worker.log().includes("right"));
  });

  it("refuses a URL or a name of the wrong form", async () => {
    await using server = await startRedis();
    await assertRejects(() => connectQueue(`127.0.0.1:${server.port}`), RatioError, "redis://");
    await assertRejects(() => connectQueue(server.url, { name: "a:b" }), RatioError, "colons");
  });
});
