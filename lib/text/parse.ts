import type { ProblemBuilder } from "../../mod.ts";
import { errorAt, invalid, readObject, shown } from "../internal.ts";
import { readAsCplex, readEitherFormat, warnIfCplexDiffers } from "./formats.ts";
import { TEXT_LIMITS } from "./limits.ts";
import type { TextWarning } from "./warnings.ts";

/** How {@link parseProblem} reads a text. */
export interface ParseOptions {
  /** With `"cplex"`, marks such as `#` and `/` are part of a name, and there are no ratios. */
  format?: "cplex";
  /** Hears of each place that may not mean what its writer meant, once the whole text is read. */
  onWarning?: (warning: TextWarning) => void;
}

/**
 * Reads a model in the CPLEX LP format, with ratios allowed. Variables are numbered in the order in
 * which the objective and the constraints first use them.
 *
 * @throws {RatioError} With `line` and `column`, for a text that is ambiguous or is not such a model.
 *
 * @example
 * ```ts
 * import { assertEquals, assertThrows } from "@std/assert";
 * import { RatioError } from "../../mod.ts";
 * import { parseProblem } from "./mod.ts";
 *
 * const { ratios } = parseProblem("max (2x + 1) / (y + 3) subject to x + y <= 4").toJSON();
 * assertEquals(ratios, [{ c: [2, 0], alpha: 1, d: [0, 1], gamma: 3 }]);
 *
 * const error = assertThrows(() => parseProblem("max 0,5 x"), RatioError, "decimal comma");
 * assertEquals([error.line, error.column], [1, 5]);
 * ```
 */
export function parseProblem(text: string, options: ParseOptions = {}): ProblemBuilder {
  if (typeof text !== "string") throw invalid("text", `expected a string, but got ${shown(text)}.`);
  // `texts.map(parseProblem)` passes an index.
  const { format, onWarning } = typeof options === "number" ? {} : checked(options);
  if (text.length > TEXT_LIMITS.characters) {
    const fault = `the text is longer than ${TEXT_LIMITS.characters} characters. Use the builder.`;
    throw errorAt(text, 0, fault, "too_large");
  }
  const reading = format === "cplex" ? readAsCplex(text) : readEitherFormat(text);
  if (onWarning) {
    if (!reading.cplex) warnIfCplexDiffers(text, reading.warnings);
    for (const warning of reading.warnings.placedIn(text)) onWarning(warning);
  }
  return reading.problem;
}

function checked(options: ParseOptions): ParseOptions {
  const { format, onWarning } = readObject(options, ["format", "onWarning"], "options");
  if (format !== undefined && format !== "cplex") {
    throw invalid("options.format", `expected "cplex", but got ${shown(format)}.`);
  }
  if (onWarning !== undefined && typeof onWarning !== "function") {
    throw invalid("options.onWarning", `expected a function, but got ${shown(onWarning)}.`);
  }
  return options;
}
