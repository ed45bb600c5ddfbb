import { runCommand } from "../../lib/cli/mod.ts";

/** Runs the command in this process. `input` is its standard input, as text or bytes. */
export async function run(args, input = "", hooks = {}) {
  const result = { code: -1, out: "", err: "" };
  result.code = await runCommand(args, {
    read: () =>
      Promise.resolve(typeof input === "string" ? new TextEncoder().encode(input) : input),
    write: (text) => result.out += text,
    log: (text) => result.err += text,
    onInterrupt(stop) {
      hooks.onStart?.(stop);
      return () => {};
    },
  });
  return result;
}

/** A test that is given a new folder with these files, as a function from name to path. */
export const withFiles = (files, test) => async () => {
  const folder = Deno.makeTempDirSync();
  const path = (name = "") => `${folder}/${name}`;
  try {
    for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(path(name), text);
    await test(path);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
};

/** x/y + 4y/x is least, at 4, where x = 2y. The root alone does not prove it. */
export const MODEL = "min x / y + 4 y / x\nbounds\n1 <= x <= 9\n1 <= y <= 9\n";
