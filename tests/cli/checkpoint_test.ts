import { assert, assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { MODEL, run, withFiles } from "../support/command.ts";

const SLOW = ["--json", "--relaxation", "shen-li"];
const namesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
const files = { "model.lp": MODEL, "other.lp": MODEL.replace("4 y", "9 y") };

describe("--checkpoint", () => {
  const begin = (path) =>
    run([path("model.lp"), ...SLOW, "--checkpoint", path("saved"), "--max-iterations", "5"]);

  it(
    "saves a search that --resume goes on with",
    withFiles(files, async (path) => {
      assertEquals((await begin(path)).code, 5);
      const rest = [path("model.lp"), ...SLOW];
      const again = await run([
        ...rest,
        "--checkpoint",
        path("saved"),
        "--resume",
        "--max-iterations=3",
      ]);
      assertEquals(JSON.parse(again.out).iterations, 8);
      const last = await run([...rest, "--resume", path("saved"), "--absolute-gap", "0.1"]);
      assertEquals(last.code, 0);
      assertAlmostEquals(JSON.parse(last.out).value, 4, 0.1);
      assertEquals(namesIn(path()), ["model.lp", "other.lp", "saved"]);
    }),
  );

  it(
    "never replaces the model, under any name",
    withFiles(files, async (path) => {
      Deno.symlinkSync(path("model.lp"), path("link"));
      for (const name of ["model.lp", "link", "other.lp"]) {
        for (const resume of [[], ["--resume"]]) {
          assertEquals(
            (await run([path("model.lp"), "--checkpoint", path(name), ...resume])).code,
            1,
          );
        }
      }
      for (const name in files) assertEquals(Deno.readTextFileSync(path(name)), files[name]);
    }),
  );

  it(
    "keeps an earlier search that it does not go on with",
    withFiles(files, async (path) => {
      await begin(path);
      const saved = Deno.readTextFileSync(path("saved"));
      assertStringIncludes((await begin(path)).err, "add --resume");
      const other = await run([
        path("other.lp"),
        ...SLOW,
        "--checkpoint",
        path("saved"),
        "--resume",
      ]);
      assertEquals([other.code, Deno.readTextFileSync(path("saved"))], [1, saved]);
    }),
  );

  it(
    "keeps the search when a resumed run stops at once",
    withFiles(files, async (path) => {
      await begin(path);
      const args = [path("model.lp"), ...SLOW, "--checkpoint", path("saved"), "--resume"];
      assertEquals((await run(args, "", { onStart: (interrupt) => interrupt() })).code, 130);
      assertEquals(JSON.parse((await run([...args, "--max-iterations=1"])).out).iterations, 6);
    }),
  );

  it(
    "refuses a path that cannot be written before it solves",
    withFiles({}, async (path) => {
      for (const name of ["missing/saved", "", "missing/"]) {
        const { code, err } = await run(["--checkpoint", path(name)], MODEL);
        assertEquals(code, 1);
        assert(err.startsWith("Cannot write the checkpoint"), err);
      }
    }),
  );

  it(
    "still prints the solution when saving fails later",
    withFiles({}, async (path) => {
      Deno.mkdirSync(path("gone"));
      const { code, out, err } = await run(["--json", "--checkpoint", path("gone/saved")], MODEL, {
        onStart: () => Deno.removeSync(path("gone")),
      });
      assertEquals([code, JSON.parse(out).status], [1, "optimal"]);
      assertStringIncludes(err, "Cannot write the checkpoint");
    }),
  );

  it(
    "is written on Ctrl-C, which prints the best point so far",
    withFiles(files, async (path) => {
      const script = `${import.meta.dirname}/../../lib/cli/mod.ts`;
      const endless = [
        path("model.lp"),
        ...SLOW,
        "--absolute-gap=0",
        "--checkpoint",
        path("saved"),
      ];
      const child = new Deno.Command(Deno.execPath(), {
        args: ["run", "--allow-read", "--allow-write", script, ...endless],
        stdout: "piped",
        stderr: "piped",
      }).spawn();
      let log = "";
      for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
        if (!log.includes("*") && text.includes("*")) child.kill("SIGINT");
        log += text;
      }
      const { status, variables: { x, y }, value, iterations } = await new Response(child.stdout)
        .json();
      assertEquals([(await child.status).code, status], [130, "interrupted"]);
      assertAlmostEquals(value, x / y + 4 * y / x, 1e-12);
      const next = await run([...endless, "--resume", "--max-iterations=1"]);
      assertEquals(JSON.parse(next.out).iterations, iterations + 1);
    }),
  );
});
