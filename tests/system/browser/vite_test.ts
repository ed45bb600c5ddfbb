import { after, before, describe, it } from "@std/testing/bdd";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openPage } from "../support/chromium.ts";
import { assertEverythingWorks, projectWith } from "../support/installed.ts";
import { run, serve } from "../support/processes.ts";

const PAGE = `<!DOCTYPE html>
<script type="module">
  import { useEverything } from "./user.mjs";
  globalThis.outcome = useEverything();
</script>`;

describe("a Vite project with no configuration", () => {
  let project, vite;
  before(async () => {
    project = await projectWith("vite@7.3.8");
    vite = join(project.path, "node_modules/vite/bin/vite.js");
    writeFileSync(join(project.path, "index.html"), PAGE);
  });
  after(() => project?.[Symbol.dispose]());

  async function assertWorksIn(command) {
    const args = [vite, command, project.path, "--host=127.0.0.1", "--port=0"];
    await using server = await serve("node", args);
    await using page = await openPage(server.url);
    assertEverythingWorks(await page.evaluate("outcome"));
  }

  it("loads HiGHS and the workers in development", () => assertWorksIn("dev"));

  it("builds, and loads them from the build", async () => {
    await run(project.path, "node", [vite, "build"]);
    await assertWorksIn("preview");
  });
});
