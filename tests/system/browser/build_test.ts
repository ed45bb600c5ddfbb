import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { createHandler } from "../../../lib/http/mod.ts";
import { assertSolved, CHAIN, listen, PAPER } from "../../support/http.ts";
import { LONG } from "../../support/parallel.ts";
import { openPage } from "../support/chromium.ts";
import { solveOnWorkers } from "../support/parallel_user.mjs";
import { buildDist, ROOT } from "../support/processes.ts";

/** Serves dist/browser as it is, and lists the Wasm files that were fetched. */
async function serveBuild() {
  await buildDist();
  const wasm = [];
  const server = listen(async (request) => {
    const [name, extension] = new URL(request.url).pathname.match(/[\w-]+\.(js|wasm)$/) ?? [];
    if (!name) return new Response("<!DOCTYPE html>", { headers: { "content-type": "text/html" } });
    if (extension === "wasm") wasm.push(name);
    const headers = { "content-type": extension === "js" ? "text/javascript" : "application/wasm" };
    return new Response(await Deno.readFile(join(ROOT, "dist/browser", name)), { headers });
  });
  return { ...server, wasm };
}

describe("the browser build, with no bundler", () => {
  it("solves in the page, and fetches HiGHS only for a problem that needs it", async () => {
    await using site = await serveBuild();
    await using page = await openPage(site.url);
    for (const [task, fetched] of [[PAPER, []], [CHAIN, ["highs.wasm"]]]) {
      const solution = await page.evaluate(async ([base, { problem, options }]) => {
        const { ratioProblem } = await import(`${base}mod.js`);
        return await ratioProblem(problem).solve(options);
      }, [site.url, task]);
      assertSolved(solution, task);
      assertEquals(site.wasm, fetched);
    }
  });

  it("solves on Web Workers", async () => {
    await using site = await serveBuild();
    await using page = await openPage(site.url);
    const solution = await page.evaluate(
      `import("${site.url}parallel.js").then(({ solveInParallel }) =>
        (${solveOnWorkers})(solveInParallel, ${JSON.stringify(LONG)}))`,
    );
    assertSolved(solution, LONG);
    assert(solution.slices > 0);
  });

  it("solves on another origin with no Wasm, if that origin allows it", async () => {
    await using site = await serveBuild();
    await using open = listen(
      createHandler({ cors: [new URL(site.url).origin], timeLimitMs: Infinity }),
    );
    await using closed = listen(createHandler());
    await using page = await openPage(site.url);
    const solveAt = ({ url }) =>
      page.evaluate(async ([base, url, problem]) => {
        const { solveRemote } = await import(`${base}http.js`);
        return await solveRemote(url, problem).catch(({ name }) => name);
      }, [site.url, url, CHAIN.problem]);
    assertSolved(await solveAt(open), CHAIN);
    assertEquals(await solveAt(closed), "RemoteError");
    assertEquals(site.wasm, []);
  });
});
