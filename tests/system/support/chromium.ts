/** Drives the system's Chromium, or the one that the variable CHROMIUM names. */
import { assertEquals } from "@std/assert";
import { chromium } from "npm:playwright-core@1.66.1";

/** Opens a page, and fails at the end if it threw an error that nothing caught. */
export async function openPage(url) {
  const executablePath = Deno.env.get("CHROMIUM") ?? "/usr/bin/chromium";
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  const errors = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  page.setDefaultTimeout(60_000);
  await page.goto(url);
  return Object.assign(page, {
    async [Symbol.asyncDispose]() {
      await browser.close();
      assertEquals(errors, []);
    },
  });
}
