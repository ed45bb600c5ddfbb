import { describe, it } from "@std/testing/bdd";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import npm from "../../../package.json" with { type: "json" };
import { launch, startRedis } from "../../../scripts/cluster.ts";
import { assertSolved, VALLEY } from "../../support/http.ts";
import { buildDist, ROOT, run, scratch } from "../support/processes.ts";

describe("the built package with its optional peers", () => {
  it("serves a queue and solves on it under Node, and lets the program end", async () => {
    await buildDist();
    using project = scratch();
    const { name, type, exports, bin, peerDependencies: dependencies } = npm;
    const manifest = JSON.stringify({ name, type, exports, dependencies });
    writeFileSync(join(project.path, "package.json"), manifest);
    cpSync(join(ROOT, "dist/node"), join(project.path, "dist/node"), { recursive: true });
    await run(project.path, "npm", ["install", "--no-audit", "--no-fund", "--ignore-scripts"]);

    await using server = await startRedis();
    const command = [join(project.path, bin["ratiosum-worker"]), server.url];
    await using _worker = await launch(command, "Serving the queue");
    const program = `
      import { connectQueue } from "ratiosum/bullmq";
      const { problem, options } = ${JSON.stringify(VALLEY)};
      const queue = await connectQueue("${server.url}");
      console.log(JSON.stringify(await queue.solve(problem, { ...options, sliceMs: 1 })));
      await queue.close();`;
    const printed = await run(project.path, "node", ["--input-type=module", "-e", program]);
    assertSolved(JSON.parse(printed), VALLEY);
  });
});
