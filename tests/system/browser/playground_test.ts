import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { generated } from "../../../lib/lab/mod.ts";
import { CHAIN, eventually, POLE } from "../../support/http.ts";
import { openPage } from "../support/chromium.ts";
import { serve } from "../support/processes.ts";

async function onPlayground(use) {
  await using server = await serve(Deno.execPath(), [
    "run",
    "-A",
    "scripts/playground.ts",
    "0",
  ]);
  await using page = await openPage(server.url);
  await page.selectOption("#pace", "full");
  await use(page);
}

const nextFrame = (page) => page.evaluate(() => new Promise(requestAnimationFrame));

async function reaches(page, lane, status) {
  await nextFrame(page);
  await page.waitForSelector(`#${lane}[data-status="${status}"]`);
}

async function figure(page, lane, name) {
  return Number((await page.textContent(`#${lane} [name="${name}"]`)).replaceAll(",", ""));
}

async function assertBothFind(page, optimum) {
  for (const lane of "ab") {
    await reaches(page, lane, "optimal");
    assertAlmostEquals(await figure(page, lane, "value"), optimum, 2e-6);
    assertAlmostEquals(await figure(page, lane, "bound"), optimum, 2e-6);
  }
}

async function solveText(page, text) {
  await page.fill("#editor", text);
  await page.click("#solve");
}

async function typeRule(page, source) {
  await page.selectOption('#b [name="rule"]', "typed");
  await page.fill('#b [name="source"]', source);
  await page.keyboard.press("Control+Enter");
}

const picture = (page, within) => page.$eval(`${within} canvas`, (canvas) => canvas.toDataURL());

describe("the playground", () => {
  it("solves the paper's problem under two rules, side by side", () =>
    onPlayground(async (page) => {
      await page.selectOption("#preset", "The paper's second example");
      await assertBothFind(page, -1.9);
      assert(await figure(page, "a", "iterations") < await figure(page, "b", "iterations"));
      assert(await page.isHidden("#a canvas"), "three variables have no map");
    }));

  it("runs a typed rule against a built-in one", () =>
    onPlayground(async (page) => {
      await page.selectOption("#preset", "The paper's second example");
      await assertBothFind(page, -1.9);
      const byBisection = await figure(page, "b", "iterations");
      await page.selectOption('#b [name="rule"]', "typed");
      await assertBothFind(page, -1.9);

      await page.selectOption('#a [name="rule"]', "strong");
      await typeRule(
        page,
        `{
        name: "halves",
        branch({ lower, upper }) {
          const widths = lower.map((low, j) => upper[j] - low);
          const index = widths.indexOf(Math.max(...widths));
          return { index, at: (lower[index] + upper[index]) / 2 };
        },
      };`,
      );
      await assertBothFind(page, -1.9);
      assertEquals(await figure(page, "b", "iterations"), byBisection);
    }));

  it("says why a typed rule is unreadable, throws or never returns, and goes on working", () =>
    onPlayground(async (page) => {
      await page.selectOption("#preset", "The paper's second example");
      for (
        const [source, message] of [
          ["{ name: ", /cannot be read.*SyntaxError/],
          ['{ name: "mine", branch() { throw new Error("no idea"); } }', /"mine", branch.*no idea/],
          ['{ name: "mine", branch() { for (;;); } }', /did not return/],
        ]
      ) {
        await typeRule(page, source);
        await reaches(page, "a", "optimal");
        await reaches(page, "b", "failed");
        assertMatch(await page.textContent("#b .fault"), message);
      }
      await page.selectOption('#b [name="rule"]', "pseudocost");
      await assertBothFind(page, -1.9);
      assert(await page.isHidden('#b [name="source"]'));
    }));

  it("proves every problem that it offers", () =>
    onPlayground(async (page) => {
      const offered = await page.locator("#preset option").allTextContents();
      assert(offered.length > 1);
      for (const name of offered) {
        await page.selectOption("#preset", name);
        await reaches(page, "a", "optimal");
      }
      await page.selectOption("#preset", "An olympiad inequality");
      await assertBothFind(page, 12 * Math.SQRT2 - 17);
    }));

  it("solves and draws a minimax, a sum constraint and poles", () =>
    onPlayground(async (page) => {
      // The product of the three ratios is 1; the other two optima follow from Cauchy–Schwarz.
      const optima = {
        "The worst of three": 1,
        "Denominators that reach zero": 36,
        "A limit on a sum": 9,
      };
      for (const [name, optimum] of Object.entries(optima)) {
        await page.selectOption("#preset", name);
        await assertBothFind(page, optimum);
        assert(await page.isVisible("#a canvas"), `${name} has a map`);
      }
      const opacityAt = (x, y) =>
        page.$eval("#a canvas", (canvas, [x, y]) =>
          canvas.getContext("2d").getImageData(x * canvas.width, y * canvas.height, 1, 1).data[3], [
          x,
          y,
        ]);
      assertEquals(await opacityAt(0.8, 0.2), 255);
      assert(await opacityAt(0.3, 0.8) < 255, "points that break the limit are faint");
    }));

  it("shows progress before the first iteration", () =>
    onPlayground(async (page) => {
      await page.selectOption("#preset", "An olympiad inequality");
      await page.selectOption('#a [name="relaxation"]', "envelope");
      await page.$eval('#a [name="status"]', (status) => {
        globalThis.shown = [];
        new MutationObserver(() => shown.push(status.value)).observe(status, {
          childList: true,
          characterData: true,
          subtree: true,
        });
      });
      await solveText(page, JSON.stringify(generated("bowl-100-8-8-1")));
      const isShown = () => page.evaluate(() => shown.some((text) => /Presolving|root/.test(text)));
      await eventually(isShown, "a phase is shown");
    }));

  it("draws the charts and the boxes while a search runs, and stops it on request", () =>
    onPlayground(async (page) => {
      await page.selectOption("#preset", "Where the paper's bound stalls");
      await eventually(async () => await figure(page, "b", "iterations") > 1000, "B has cut boxes");
      for (const part of ["#closing", "#gaps"]) {
        const before = await picture(page, part);
        await eventually(async () => await picture(page, part) !== before, `${part} changes`);
      }
      await page.click("#stop");
      await reaches(page, "b", "interrupted");
      assert(await figure(page, "b", "bound") < await figure(page, "b", "value"));

      const withBoxes = await picture(page, "#b");
      await page.fill("#editor", `${await page.inputValue("#editor")}\n`);
      await reaches(page, "b", "ready");
      assert(withBoxes.length > (await picture(page, "#b")).length, "the boxes add detail");
    }));

  it("solves JSON as well, with HiGHS where the problem needs it", () =>
    onPlayground(async (page) => {
      await page.selectOption("#preset", "An olympiad inequality");
      const wasm = page.context().waitForEvent(
        "response",
        (one) => one.url().endsWith("highs.wasm"),
      );
      await solveText(page, JSON.stringify(CHAIN.problem));
      await assertBothFind(page, CHAIN.optimum);
      assert((await wasm).ok());
    }));

  it("points to a fault in the text, and shows why a problem is refused", () =>
    onPlayground(async (page) => {
      await solveText(page, "Minimize\n x / (y + 1) + ?\nEnd");
      assertMatch(await page.textContent("#verdict"), /line 2/i);
      const selected = await page.$eval(
        "#editor",
        (e) => e.value.slice(e.selectionStart, e.selectionEnd),
      );
      assertEquals(selected, "?");

      await solveText(page, JSON.stringify(POLE));
      await reaches(page, "a", "failed");
      assertMatch(await page.textContent("#a .fault"), /denominator/);
    }));

  it("shows a user's text as text", () =>
    onPlayground(async (page) => {
      const markup = "<u>tea</u>";
      await solveText(
        page,
        JSON.stringify({ variables: [markup], linear: { c: [1] }, lower: 2, upper: 3 }),
      );
      await assertBothFind(page, 2);
      assertEquals(await page.textContent("#a .point dt"), markup);
      await solveText(page, JSON.stringify({ [markup]: 1 }));
      assert((await page.textContent("#verdict")).includes(markup));
      assertEquals(await page.locator("u").count(), 0);
    }));
});
