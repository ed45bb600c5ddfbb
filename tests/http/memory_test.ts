import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler } from "../../lib/http/mod.ts";
import { assertSolved, PAPER, post, UNLIMITED } from "../support/http.ts";
import { LARGE } from "../support/large_problems.ts";
import { ticking } from "../support/progress.ts";
import { FORMS } from "./memory_forms.ts";

/** The answer's headers. If it is admitted, it holds its share until its body is cancelled. */
const begin = (handler, problem) =>
  ticking(() => handler(post({ problem, options: { progress: true } }, "text/event-stream")));

async function statusOf(problem, caps = {}) {
  const response = await begin(createHandler(caps), problem);
  await response.body.cancel();
  return response.status;
}

describe("the handler's memory budget", () => {
  // Each held more than 48 MB of heap, or of Wasm, when it was solved with no limit.
  for (const name of ["dense-5-450-450", "thin-5-390-5000", "binary-5-390-5000"]) {
    it(`refuses ${name} with 413, and names a budget that admits it`, async () => {
      const problem = LARGE[name](), response = await createHandler()(post({ problem }));
      const { code, message } = (await response.json()).error;
      assertEquals([response.status, code], [413, "too_large"]);
      const [, needed] = message.match(/about (\d+) MB.* limit of 96 MB \(memoryBudgetMb\)/);
      assertEquals(await statusOf(problem, { memoryBudgetMb: Number(needed) }), 200);
    });
  }

  it("answers 503 while a large solve fills it, yet serves a small one beside that", async () => {
    const handler = createHandler({ ...UNLIMITED, maxConcurrent: 10 });
    const problem = LARGE["chain-6-3000"]();
    const first = await begin(handler, problem), second = await begin(handler, problem);
    assertEquals([first.status, second.status, second.headers.get("retry-after")], [200, 503, "1"]);
    assertSolved(await (await handler(post(PAPER))).json(), PAPER);

    await first.body.cancel();
    const third = await begin(handler, problem);
    assertEquals(third.status, 200);
    await third.body.cancel();
  });

  it("cannot be raised by a request", async () => {
    const response = await createHandler()(post({ ...PAPER, options: { wasmLimitMb: 2000 } }));
    assertEquals((await response.json()).error.path, "options.wasmLimitMb");
  });

  it("counts a column for each term of a model that only the envelope bounds", async () => {
    assertEquals(await statusOf(LARGE["dense-5000-10-80"]()), 200);
    for (const [kind, status] of [["minimax", 200], ["tilted", 413], ["abs", 413]]) {
      assertEquals(await statusOf(FORMS[`${kind}-dense-5000-10-80`]()), status, kind);
    }
  });

  it("serves a thousand such terms in a few variables, which hold under 10 MB of heap", async () => {
    for (const kind of ["tilted", "abs", "square"]) {
      assertEquals(await statusOf(FORMS[`${kind}-dense-1000-10-10`]()), 200, kind);
    }
  });

  it("counts the ratios of sum constraints", async () => {
    const { ratios, variables } = LARGE["dense-300-50-300"]();
    const problem = { variables, ratios: ratios.slice(0, 1), upper: 1 };
    assertEquals(await statusOf(problem), 200);
    const sumConstraints = [{ ratios, op: "<=", value: 1 }];
    assertEquals(await statusOf({ ...problem, sumConstraints }), 413);
  });
});

describe("the handler's caps on size", () => {
  it("count sum constraints, their ratios and their vectors", async () => {
    const handler = createHandler({ maxVariables: 3, maxRatios: 2, maxRows: 2 });
    for (
      const [problem, message] of [
        [{ ratios: [{}], sumConstraints: [{ ratios: [{}, {}] }] }, /^sumConstraints: 3 ratios/],
        [{ constraints: [{}], sumConstraints: [{}, null] }, /^constraints: 3 constraints/],
        [{ sumConstraints: [{ ratios: [{ d: [1, 1, 1, 1] }] }] }, /^variables: 4/],
        [{ sumConstraints: [{ linear: { c: [1, 1, 1, 1] } }] }, /^variables: 4/],
      ]
    ) {
      const response = await handler(post({ problem }));
      assertEquals(response.status, 413);
      assertMatch((await response.json()).error.message, message);
    }
  });
});
