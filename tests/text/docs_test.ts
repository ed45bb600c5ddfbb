import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { parseProblem } from "../../lib/text/mod.ts";

const page = (name) => Deno.readTextFileSync(new URL(`../../docs/${name}.md`, import.meta.url));

describe("the pages on modelling", () => {
  it("show only models that can be solved", async () => {
    const models = (page("text-format") + page("modelling")).match(/(?<=```text\n)M..imize[^`]*/g);
    assert(models.length >= 4);
    for (const model of models) {
      const { status } = await parseProblem(model).solve();
      assertEquals(status, "optimal", model);
    }
  });

  for (const name of ["assortment", "efficiency", "fairness"]) {
    it(`show what the ${name} example prints`, async () => {
      const args = ["run", `${import.meta.dirname}/../../examples/${name}.ts`];
      const { stdout } = await new Deno.Command(Deno.execPath(), { args }).output();
      assertStringIncludes(
        page("modelling"),
        `\`\`\`text\n${new TextDecoder().decode(stdout)}\`\`\``,
      );
    });
  }
});
