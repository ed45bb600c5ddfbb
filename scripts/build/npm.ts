/** The source names packages as `npm:name@version/path`, which only Deno understands. */
import { fileURLToPath } from "node:url";

const SPECIFIER = /^npm:(@?[^@]+)@([^/]+)(.*)$/;

/** The specifier as Node would write it: `name/path`. */
export function bareName(specifier: string): string {
  return specifier.replace(SPECIFIER, "$1$3");
}

/** The file that a specifier names, in Deno's cache. */
export async function cachedFile(specifier: string): Promise<string> {
  // Deno resolves only into packages that it has loaded.
  await import(specifier.replace(SPECIFIER, "npm:$1@$2"));
  return fileURLToPath(import.meta.resolve(specifier));
}
