import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { startRedis, startWorker } from "../../../scripts/cluster.ts";
import { ROOT } from "../support/processes.ts";

async function task(args, env = {}) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["task", "--quiet", "worker", ...args],
    cwd: ROOT,
    env: { REDIS_URL: "", ...env },
  }).output();
  return { code, text: new TextDecoder().decode(new Uint8Array([...stdout, ...stderr])) };
}

describe("the worker's command", () => {
  it("ends with code 0 on SIGTERM", async () => {
    await using server = await startRedis();
    await using worker = await startWorker(server.url);
    worker.child.kill("SIGTERM");
    assertEquals((await worker.child.status).code, 0);
  });

  it("reads REDIS_URL, and says so if nothing answers there", async () => {
    await using server = await startRedis();
    server.child.kill("SIGSTOP");
    const { code, text } = await task([], { REDIS_URL: server.url });
    assertEquals(code, 1);
    assertStringIncludes(text, `Cannot reach Redis at 127.0.0.1:${server.port}`);
  });

  it("names what is wrong with its arguments", async () => {
    await using server = await startRedis();
    for (
      const [expected, part, ...args] of [
        [2, "REDIS_URL"],
        [2, "--fast", server.url, "--fast"],
        [2, "--stall-time", server.url, "--stall-time", "soon"],
        [2, "database", `${server.url}/abc`],
        [2, "--queue needs a value", "--queue", server.url],
        [1, "no_such_plugin.js", server.url, "--plugin", "no_such_plugin.js"],
      ]
    ) {
      const { code, text } = await task(args);
      assertStringIncludes(text, part);
      assertEquals(code, expected);
    }
  });

  it("has each option of its help in the manual", async () => {
    const manual = Deno.readTextFileSync(`${ROOT}/docs/parallel.md`);
    const options = (await task(["--help"])).text.match(/(?<=^ {2})--[\w-]+/gm);
    assertEquals(options.filter((option) => !manual.includes(option)), []);
  });
});
