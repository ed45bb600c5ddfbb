import { assert, assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler } from "../../lib/http/mod.ts";
import { bisection, RatioError, ratioProblem } from "../../mod.ts";
import {
  assertSolved,
  counter,
  ENDLESS,
  eventually,
  PAPER,
  parsedEvents,
  parsedLines,
  pause,
  POLE,
  post,
  UNLIMITED,
  VALLEY,
} from "../support/http.ts";

const NDJSON = "application/x-ndjson";
const SSE = "text/event-stream";

const withOptions = (task, options) => ({ ...task, options: { ...task.options, ...options } });
const raw = (body, init = {}) =>
  new Request("http://localhost/", { method: "POST", body, ...init });

async function streamOf(task, handler = createHandler()) {
  const messages = parsedLines(await (await handler(post(task, NDJSON))).text());
  const result = messages.pop();
  return { steps: messages.map(({ data }) => data), result: result.data, ending: result.event };
}

async function refusal(request, status, code, handler = createHandler()) {
  const response = await handler(request);
  const text = await response.text();
  assertEquals([response.status, JSON.parse(text).error.code], [status, code], text);
  assertMatch(response.headers.get("content-type"), /^application\/json/);
  assert(!/stack|\.ts|file:/.test(text), text);
  return { ...JSON.parse(text).error, headers: response.headers };
}

async function withStillClock(run) {
  const [precise, coarse] = [performance.now, Date.now];
  [performance.now, Date.now] = [() => 0, () => 0];
  try {
    return await run();
  } finally {
    [performance.now, Date.now] = [precise, coarse];
  }
}

describe("the handler's answers", () => {
  it("gives one JSON solution unless a stream is asked for", async () => {
    for (const accept of ["*/*", "text/html", `${SSE};q=0`, `${SSE};q=0.5, application/json`]) {
      assertSolved(await (await createHandler()(post(PAPER, accept))).json(), PAPER);
    }
  });

  for (const [type, parsed] of [[SSE, parsedEvents], [NDJSON, parsedLines]]) {
    it(`streams iterations and then the result as ${type}`, async () => {
      const response = await createHandler()(post(PAPER, `*/*, ${type.toUpperCase()}`));
      assertEquals(response.headers.get("content-type"), type);
      const messages = parsed(await response.text());
      assertMatch(messages.map(({ event }) => event).join(" "), /^(iteration )+result$/);
      assertEquals(messages[0].data.iteration, 1);
      assertSolved(messages.at(-1).data, PAPER);
    });
  }

  it("keeps writing white space during a long solve for JSON, which stays JSON", async () => {
    const task = withOptions(VALLEY, { everyIteration: true });
    const text = await (await createHandler()(post(task))).text();
    assertMatch(text, /^ +\{/);
    assertSolved(JSON.parse(text), VALLEY);

    const late = { name: "late", branch: (_, { iteration }) => iteration > 20 ? {} : undefined };
    const response = await createHandler({ plugins: [late], onError() {} })(post(task));
    assertEquals((await response.json()).error.code, "plugin_error");
  });

  it("sends every iteration on request, with x only where it improved", async () => {
    const { steps, result } = await streamOf(withOptions(VALLEY, { everyIteration: true }));
    assertEquals(steps.map(({ iteration }) => iteration - 1), [...Array(result.iterations).keys()]);
    steps.forEach((step, k) => {
      assertEquals("x" in step, step.value !== steps[k - 1]?.value);
      assert(!("node" in step));
    });
  });

  it("sends the boxes on request", async () => {
    const { steps } = await streamOf(withOptions(VALLEY, { everyIteration: true, nodes: true }));
    assertEquals(steps[0].node, null);
    const { lower, upper, depth } = steps[1].node;
    assertEquals([lower, upper, depth], [[1], [6], 0]);
  });

  it("thins progress, yet each value sent comes with its point", async () => {
    const { steps, result } = await streamOf(
      withOptions(ENDLESS, { maxIterations: 3000 }),
      createHandler(UNLIMITED),
    );
    assert(steps.length >= 3 && steps.length <= 4 + result.elapsedMs / 100, `${steps.length}`);
    steps.forEach((step, k) => assertEquals("x" in step, step.value !== steps[k - 1]?.value));
  });

  it("reports and ends by count when the clock stands still", async () => {
    const handler = createHandler({ maxIterations: 2500, timeLimitMs: 600_000 });
    const { steps, result } = await withStillClock(() => streamOf(ENDLESS, handler));
    assert(steps.length >= 3 && steps.length < 100, `${steps.length}`);
    assertEquals([result.status, result.iterations], ["iteration_limit", 2500]);
  });

  it("ends by its time limit when the clock stands still", async () => {
    const handler = createHandler({ ...UNLIMITED, timeLimitMs: 100 });
    const { result } = await withStillClock(() => streamOf(ENDLESS, handler));
    assertEquals(result.status, "time_limit");
  });

  it("runs the operator's plugins, made anew for each request if they come from a function", async () => {
    const made = [];
    const plugins = (request) => {
      made.push(counter());
      return [made.at(-1), ...request.url.endsWith("halve") ? [bisection()] : []];
    };
    const handler = createHandler({ plugins });
    const task = withOptions(VALLEY, { everyIteration: true, maxIterations: 5 });
    await (await handler(post(task))).json();
    const response = await handler(post(task, NDJSON, { url: "http://localhost/halve" }));
    assertEquals(parsedLines(await response.text())[1].data.split, { index: 0, at: 3.5 });
    assertEquals(made.map(({ count }) => count), [4, 4]);
  });
});

describe("the handler's caps", () => {
  it("lets a request lower a limit, but not raise it", async () => {
    const handler = createHandler({ maxIterations: 20 });
    for (const [asked, given] of [[5, 5], [1e9, 20], [undefined, 20]]) {
      const { result } = await streamOf(withOptions(ENDLESS, { maxIterations: asked }), handler);
      assertEquals([result.status, result.iterations], ["iteration_limit", given]);
    }
  });

  it("holds a request to the caps on time and memory", async () => {
    for (
      const [key, cap, status] of [["timeLimitMs", 50, "time_limit"], [
        "memoryLimitMb",
        0.05,
        "memory_limit",
      ]]
    ) {
      const handler = createHandler({ ...UNLIMITED, [key]: cap });
      const { result } = await streamOf(withOptions(ENDLESS, { [key]: 1e9 }), handler);
      assertEquals(result.status, status);
    }
  });

  it("refuses a problem above a cap on size, before it reads the numbers", async () => {
    const handler = createHandler({ maxVariables: 3, maxRatios: 2, maxRows: 2 });
    for (
      const [problem, path] of [
        [{ variables: 1e15 }, "variables"],
        [{ variables: ["a", "b", "c", "d"] }, "variables"],
        [{ ratios: [{ d: [1, 1, 1, "?"] }] }, "variables"],
        [{ linear: { c: [1, 1, 1, 1] } }, "variables"],
        [{ upper: [1, 1, 1, 1] }, "variables"],
        [{ ratios: [null, null, null] }, "ratios"],
        [{ constraints: [1, 2], ratioConstraints: [3] }, "constraints"],
      ]
    ) {
      const error = await refusal(post({ problem }), 413, "too_large", handler);
      assertEquals(error.path, path);
      assertStringIncludes(error.message, "this server's limit");
    }
  });

  it("stops reading a body that never ends", async () => {
    let sent = 0;
    const body = new ReadableStream({
      pull: (queue) => queue.enqueue(new Uint8Array(100).fill(32, 0, sent += 100)),
    });
    await refusal(raw(body), 413, "too_large", createHandler({ maxBodyBytes: 1000 }));
    assert(sent < 10_000, `${sent}`);
  });

  it("takes a body of exactly the cap, and not a byte more", async () => {
    const text = JSON.stringify({ problem: PAPER.problem });
    const handler = createHandler({ maxBodyBytes: text.length });
    assertSolved(await (await handler(raw(text))).json(), PAPER);
    await refusal(raw(`${text} `), 413, "too_large", handler);
  });

  it("refuses an upload while others fill the memory set aside for them", async () => {
    const handler = createHandler({ maxBodyBytes: 1000, maxConcurrent: 1 });
    const queues = [];
    const stalled = [0, 1].map(() =>
      handler(raw(new ReadableStream({ start: (queue) => void queues.push(queue) })))
    );
    for (const queue of queues) queue.enqueue(new Uint8Array(1000));
    await pause(0);
    await refusal(post(PAPER), 503, "busy", handler);
    for (const queue of queues) queue.error(new Error("reset"));
    for (const answer of stalled) assertEquals((await answer).status, 400);
    assertSolved(await (await handler(post(PAPER))).json(), PAPER);
  });

  it("names a bad option of its own when it is made", () => {
    for (
      const [options, path] of [
        [{ maxBodyBytes: NaN }, "options.maxBodyBytes"],
        [{ maxIterations: 1.5 }, "options.maxIterations"],
        [{ timeLimit: 5 }, "options.timeLimit"],
        [{ plugins: [bisection] }, "options.plugins[0]"],
        [{ cors: true }, "options.cors"],
        [{ cors: ["https://example.com/"] }, "options.cors[0]"],
      ]
    ) assertEquals(assertThrows(() => createHandler(options), RatioError).path, path);
  });
});

describe("the handler's refusals", () => {
  it("answers 405 to anything but a POST", async () => {
    for (const method of ["GET", "PUT", "OPTIONS"]) {
      const { headers } = await refusal(raw(null, { method }), 405, "method_not_allowed");
      assertEquals(headers.get("allow"), "POST");
    }
  });

  it("answers 400 with the path to the fault", async () => {
    for (
      const [request, path] of [
        [raw(null), "body"],
        [raw("{"), "body"],
        [raw("[]"), "body"],
        [raw("[".repeat(100_000) + "]".repeat(100_000)), "body"],
        [raw("{}"), "problem"],
        [raw(JSON.stringify(PAPER.problem)), "body.sense"],
        [
          post({ problem: { ratios: [{ c: [1], alpha: "1", d: [1], gamma: 1 }] } }),
          "ratios[0].alpha",
        ],
        [post({ ...PAPER, options: null }), "options"],
        [post(withOptions(PAPER, { timeLimitMs: null })), "options.timeLimitMs"],
        [post(withOptions(PAPER, { maxIterations: -1 })), "options.maxIterations"],
        [post(withOptions(PAPER, { plugins: [] })), "options.plugins"],
        [post(withOptions(PAPER, { everyIteration: 1 })), "options.everyIteration"],
      ]
    ) assertEquals((await refusal(request, 400, "invalid_input")).path, path);
  });

  it("answers 422 to a problem that has no answer, in every format, and frees its place", async () => {
    const handler = createHandler({ maxConcurrent: 1 });
    for (const accept of ["application/json", SSE, NDJSON]) {
      const error = await refusal(
        post({ problem: POLE }, accept),
        422,
        "denominator_vanishes",
        handler,
      );
      assertEquals([error.ratio, error.points], [0, [[0]]]);
    }
  });

  it("tells the operator why a plugin failed, and the client only that it did", async () => {
    const heard = [];
    const branch = () => {
      throw new Error("private detail");
    };
    const handler = createHandler({
      plugins: [{ name: "faulty", branch }],
      onError: (error) => heard.push(error),
    });
    const { message } = await refusal(post(PAPER), 500, "plugin_error", handler);
    const { ending, result } = await streamOf(PAPER, handler);
    assertEquals([ending, result], ["error", { code: "plugin_error", message }]);
    assert(!message.includes("private"));
    assertEquals(heard.map(({ cause }) => cause.message), ["private detail", "private detail"]);
  });

  it("allows no other origin unless asked to", async () => {
    const [friend, stranger] = ["https://example.com", "https://example.org"];
    for (
      const [cors, origin, allowed] of [[undefined, friend, null], [[friend], stranger, null], [
        [friend],
        friend,
        friend,
      ], ["*", stranger, "*"]]
    ) {
      const handler = createHandler({ cors });
      const requests = [
        raw(null, { method: "OPTIONS", headers: { origin } }),
        raw("{", { headers: { origin } }),
        post(PAPER, SSE, { headers: { origin } }),
      ];
      const statuses = [];
      for (const request of requests) {
        const response = await handler(request);
        await response.text();
        assertEquals(response.headers.get("access-control-allow-origin"), allowed);
        statuses.push(response.status);
      }
      assertEquals(statuses, [allowed ? 204 : 405, 400, 200]);
    }
  });
});

describe("slow and departing clients", () => {
  const EVERY_STEP = withOptions(ENDLESS, { everyIteration: true });
  const isFree = async (handler) => (await handler(post(PAPER))).ok;

  it("searches only as fast as the client reads, and no more once it cancels", async () => {
    const work = counter();
    const handler = createHandler({ ...UNLIMITED, plugins: [work], maxConcurrent: 1 });
    const reader = (await handler(post(EVERY_STEP, SSE))).body.getReader();
    for (let k = 0; k < 6; k++) await reader.read();
    await pause(50);
    assertEquals(work.count, 5);
    const { headers } = await refusal(post(PAPER), 503, "busy", handler);
    assertEquals(headers.get("retry-after"), "1");

    await reader.cancel();
    assertEquals(work.count, 5);
    assert(await isFree(handler));
  });

  for (const accept of ["application/json", SSE]) {
    it(`ends a solve for ${accept} when the request's signal fires`, async () => {
      const work = counter();
      const handler = createHandler({ ...UNLIMITED, plugins: [work], maxConcurrent: 1 });
      const client = new AbortController();
      const answer = handler(post(ENDLESS, accept, { signal: client.signal })).then((r) =>
        r.text()
      );
      await eventually(() => work.count > 0, "the solve runs");
      client.abort();
      assertStringIncludes(await answer, '"status":"interrupted"');
      assert(await isFree(handler));
    });
  }

  it("does no work for a client that has already left", async () => {
    const work = counter();
    await createHandler({ plugins: [work] })(
      post(ENDLESS, undefined, { signal: AbortSignal.abort() }),
    );
    assertEquals(work.count, 0);
  });

  it("takes back the place of a client that stops reading, and still gives it a result", async () => {
    const handler = createHandler({ maxConcurrent: 1 });
    const stalled = await handler(post(withOptions(EVERY_STEP, { timeLimitMs: 200 }), NDJSON));
    await eventually(() => isFree(handler), "the place is free");
    assertEquals(parsedLines(await stalled.text()).at(-1).data.status, "time_limit");
  });

  it("takes back the place of a request that the platform ended unseen", async () => {
    const handler = createHandler({ timeLimitMs: 600_000, maxConcurrent: 1 });
    const lost = await withStillClock(() => handler(post(EVERY_STEP, SSE)));
    assert(await isFree(handler));
    await lost.body.cancel();
  });
});

describe("checkpoints over HTTP", () => {
  const SLICE = withOptions(VALLEY, { maxIterations: 50, checkpoint: true });

  it("reaches the optimum in slices, each on a handler of its own", async () => {
    let [result, slices] = [{}, 0];
    do {
      const slice = await streamOf(withOptions(SLICE, { resume: result.checkpoint }));
      assertEquals(slice.steps[0].x.length, 1);
      result = slice.result;
    } while (++slices < 100 && result.status === "iteration_limit");
    assertSolved(result, VALLEY);
    assert(slices > 2 && slices === Math.ceil(result.iterations / 50), `${slices}`);
  });

  it("sends a checkpoint only on request, and one that a local solve can resume", async () => {
    assert(!("checkpoint" in (await streamOf(VALLEY)).result));
    const resume = (await streamOf(SLICE)).result.checkpoint;
    assertSolved(await ratioProblem(VALLEY.problem).solve({ ...VALLEY.options, resume }), VALLEY);
  });

  it("answers 400 to a checkpoint that is damaged or belongs to another problem", async () => {
    const { checkpoint } = (await streamOf(SLICE)).result;
    const cutShort = Object.fromEntries(Object.entries(checkpoint).slice(0, -1));
    for (const [task, resume] of [[PAPER, checkpoint], [VALLEY, cutShort], [VALLEY, "text"]]) {
      const { path } = await refusal(
        post(withOptions(task, { resume }), SSE),
        400,
        "invalid_input",
      );
      assertMatch(path, /^options\.resume/);
    }
  });
});
