/**
 * The command line. Run this module to solve a model file, or import it to run the command from a
 * program.
 *
 * @example
 * ```ts
 * import { assertEquals, assertStringIncludes } from "@std/assert";
 * import { runCommand } from "./mod.ts";
 *
 * let output = "";
 * const code = await runCommand(["--quiet"], {
 *   read: () => Promise.resolve(new TextEncoder().encode("max x / (x + 1) subject to x <= 3")),
 *   write: (text) => output += text,
 *   log: console.error,
 * });
 * assertEquals(code, 0);
 * assertStringIncludes(output, "0.75");
 * ```
 *
 * @module
 */
import { runAsProcess } from "./command.ts";

export { runCommand } from "./command.ts";
export type { Terminal } from "./terminal.ts";

if (import.meta.main) await runAsProcess();
