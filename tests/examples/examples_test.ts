import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";

const ROOT = new URL("../../", import.meta.url);

async function output(file) {
  const args = ["run", "--quiet", "--no-prompt", file];
  const env = { NO_COLOR: "1" };
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, env, cwd: ROOT })
    .output();
  assertEquals(code, 0, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

describe("the examples, run with no permission,", () => {
  it("print the paper's two optima", async () => {
    assertMatch(
      await output("examples/paper.ts"),
      /optimal: 4\.0907029 at \(1\.111111, 0, 0\)[^]*optimal: -1\.9000000/,
    );
  });

  it("prove a transport plan", async () => {
    assertMatch(
      await output("examples/transport.ts"),
      /optimal: the fleets earn ([\d.]+) [^]*more than \1\./,
    );
  });

  it("compare three branching rules that all reach the optimum", async () => {
    const rows = (await output("examples/branching_lab.ts")).match(/(│ +\d+ +){3}│$/gm);
    assertEquals(rows.length, 6);
  });
});
