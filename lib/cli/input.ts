/** Reading the files that the arguments name. */
import { readFile, stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { type Checkpoint, type Plugin, type Problem, RatioError, ratioProblem } from "../../mod.ts";
import { errorAt, importPlugins, parseJson } from "../internal.ts";
import { parseProblem, type TextWarning } from "../text/mod.ts";
import type { Arguments } from "./arguments.ts";
import { decode, UNREADABLE } from "./decode.ts";
import { fileError } from "./outcome.ts";
import type { Terminal } from "./terminal.ts";

/** Reads a model in either form. The content tells which, so that the file's name is free. */
export async function readModel(
  { model: path, format }: Arguments,
  terminal: Terminal,
): Promise<Problem> {
  const bytes = path === undefined ? await terminal.read() : await bytesOf(path);
  const source = path ?? "standard input";
  const onWarning = ({ message }: TextWarning): void =>
    terminal.log(`Warning: ${source}: ${message}\n`);
  return naming(source, () => {
    const { text, damaged } = decode(bytes);
    if (text.trim() === "") throw new RatioError("invalid_input", "There is no model in it.");
    const isJson = /^\s*[{[]/.test(text) || (/\.json$/i.test(path ?? "") && !/^\s*m/i.test(text));
    if (isJson && format) {
      throw new RatioError("invalid_input", `This is JSON. Leave out --format ${format}.`);
    }
    const problem = (isJson
      ? ratioProblem(parseJson(text) as Problem)
      : parseProblem(text, { format, onWarning }))
      .toJSON();
    // A legacy code page does no harm in a comment, but its letters in a name cannot be told.
    if (damaged && String(problem.variables).includes(UNREADABLE)) {
      const fault = "a name has a character in an unknown encoding. Save the file as UTF-8.";
      throw errorAt(text, text.search(/"[^"\n]*\ufffd/), fault);
    }
    return problem;
  });
}

export async function readCheckpoint(path: string): Promise<Checkpoint> {
  const bytes = await bytesOf(path);
  return naming(path, () => {
    try {
      const checkpoint = JSON.parse(decode(bytes).text);
      if (typeof checkpoint.version === "number") return checkpoint;
    } catch { /* Reported below. */ }
    const fault = "This is not a checkpoint. --resume takes a file that --checkpoint wrote; " +
      "put the model before it.";
    throw new RatioError("invalid_input", fault);
  });
}

export async function loadPlugins(path: string): Promise<Plugin[]> {
  try {
    await stat(path);
    return await importPlugins(pathToFileURL(path).href);
  } catch (cause) {
    throw fileError(`load the plugin ${path}`, cause);
  }
}

async function bytesOf(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (cause) {
    throw fileError(`read ${path}`, cause);
  }
}

/** Puts the source's name before the message of whatever `read` refuses. */
function naming<Result>(source: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof RatioError) error.message = `${source}: ${error.message}`;
    throw error;
  }
}
