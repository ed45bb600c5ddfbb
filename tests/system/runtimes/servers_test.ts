import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { solveRemote } from "../../../lib/http/mod.ts";
import {
  assertSolved,
  CHAIN,
  ENDLESS,
  eventually,
  PAPER,
  parsedEvents,
  pause,
  post,
  VALLEY,
} from "../../support/http.ts";
import { serve } from "../support/processes.ts";
import { serveInWorkerd } from "../support/workerd.ts";

const PROBED = "tests/system/support/probed_worker.ts";
const serveInDeno = (entry) =>
  serve(Deno.execPath(), ["serve", "--host=127.0.0.1", "--port=0", entry]);
const solve = ({ url }, { problem, options }, more = {}) =>
  solveRemote(url, problem, { ...options, ...more });
const probe = async ({ url }) => await (await fetch(url)).json();

async function assertWorkEnds(server) {
  assertSolved(
    await eventually(() => solve(server, PAPER).catch(() => false), "the place is free"),
    PAPER,
  );
  const { boxes } = await probe(server);
  await pause(200);
  assertEquals((await probe(server)).boxes, boxes);
}

for (
  const [runtime, start, example] of [
    ["Deno", serveInDeno, "examples/deno_server.ts"],
    ["workerd", serveInWorkerd, "examples/cloudflare/worker.ts"],
  ]
) {
  describe(`a handler in ${runtime}`, () => {
    it("streams the paper's problem to its optimum from the example, as it is", async () => {
      await using server = await start(example);
      const response = await fetch(post(PAPER, "text/event-stream", { url: server.url }));
      const events = parsedEvents(await response.text());
      assertEquals([events[0].event, events.at(-1).event], ["iteration", "result"]);
      assertSolved(events.at(-1).data, PAPER);

      const first = solve(server, VALLEY, { maxIterations: 50, checkpoint: true });
      assertEquals((await first).status, "iteration_limit");
      assertSolved(await solve(server, VALLEY, { resume: first.checkpoint() }), VALLEY);

      const oversized = await fetch(server.url, { method: "POST", body: " ".repeat(3e6) });
      assertEquals([oversized.status, (await oversized.json()).error.code], [413, "too_large"]);
    });

    it("decodes a compressed body, and refuses one that is damaged or expands past the cap", async () => {
      await using server = await start(example);
      const send = async (body, encoding = "gzip") => {
        const headers = { "content-encoding": encoding };
        return await (await fetch(server.url, { method: "POST", body, headers })).json();
      };
      const text = JSON.stringify({ problem: PAPER.problem }).padStart(100_000);
      assertSolved(await send(gzipSync(text, { level: 0 })), PAPER);
      assertSolved(await send(deflateSync(text), "deflate"), PAPER);
      assertSolved(await send(deflateRawSync(text), "deflate"), PAPER);
      assertEquals((await send(gzipSync(text).subarray(0, -4))).error.code, "invalid_input");
      assertEquals(
        (await send(gzipSync(new Uint8Array(5e7)).subarray(0, -4))).error.code,
        "too_large",
      );
      assertEquals((await send(text, "br")).error.code, "unsupported_encoding");
    });

    it("sends events while the solve runs, and stops when the client leaves", async () => {
      await using server = await start(PROBED);
      const bounds = [];
      for await (const { bound } of solve(server, ENDLESS)) {
        if (bounds.push(bound) < 3) continue;
        assertEquals(await solve(server, PAPER).catch(({ status }) => status), 503);
        break;
      }
      assert(bounds[0] < bounds[2], `${bounds}`);
      await assertWorkEnds(server);
    });

    it("stops when a client leaves that waits for one JSON solution", async () => {
      await using server = await start(PROBED);
      const client = new AbortController();
      const answer = fetch(post(ENDLESS, undefined, { url: server.url, signal: client.signal }));
      await eventually(async () => (await probe(server)).boxes > 0, "the solve runs");
      client.abort();
      const outcome = await answer.then((response) => response.json()).catch(({ name }) => name);
      assertEquals(outcome, "AbortError");
      await assertWorkEnds(server);
    });

    it("loads HiGHS once, for the first problem that needs it", async () => {
      await using server = await start(PROBED);
      for (const [task, instances] of [[PAPER, 0], [CHAIN, 1], [CHAIN, 1]]) {
        assertSolved(await solve(server, task), task);
        assertEquals((await probe(server)).wasmInstances, instances);
      }
    });
  });
}
