/** What went wrong, for programs to act on. */
export type ErrorCode =
  | "invalid_input"
  | "denominator_vanishes"
  | "unbounded_region"
  | "too_large"
  | "plugin_error";

/** Where an error arose. Each field is present only where it applies. */
export interface ErrorDetails {
  /** The place in the input, such as `ratios[2].d[0]` or `options.timeLimitMs`. */
  path?: string;
  /** The index of the ratio, or of the ratio constraint, whose denominator vanishes. */
  ratio?: number;
  /** Feasible points: one where that denominator is zero, or one of each sign. */
  points?: number[][];
  /** The index of the variable that runs away. */
  variable?: number;
  /** The line of a model text, from 1. */
  line?: number;
  /** The column of a model text, from 1. */
  column?: number;
  /** What a hook threw. */
  cause?: unknown;
}

/**
 * The one error class. The message names the cause, the place and the remedy.
 *
 * @example
 * ```ts
 * import { assertEquals, assertThrows } from "@std/assert";
 * import { RatioError, ratioProblem } from "../mod.ts";
 *
 * const error = assertThrows(() => ratioProblem().ratio([1, NaN], 0, [1, 1], 1), RatioError);
 * assertEquals([error.code, error.path], ["invalid_input", "ratios[0].c[1]"]);
 * ```
 */
export class RatioError extends Error {
  /** What went wrong. */
  readonly code: ErrorCode;
  /** The place in the input, such as `ratios[2].d[0]` or `options.timeLimitMs`. */
  declare readonly path?: string;
  /** The index of the ratio, or of the ratio constraint, whose denominator vanishes. */
  declare readonly ratio?: number;
  /** Feasible points: one where that denominator is zero, or one of each sign. */
  declare readonly points?: number[][];
  /** The index of the variable that runs away. */
  declare readonly variable?: number;
  /** The line of a model text, from 1. */
  declare readonly line?: number;
  /** The column of a model text, from 1. */
  declare readonly column?: number;

  /** Makes an error with the given details as its own properties. */
  constructor(code: ErrorCode, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.name = "RatioError";
    this.code = code;
    Object.assign(this, details);
  }
}

/** A fault in a command's arguments. */
export class UsageError extends RatioError {
  constructor(fault: string) {
    super("invalid_input", `${fault} See --help.`);
  }
}

/** An `"invalid_input"` error whose message starts with the path to the fault. */
export function invalid(path: string, fault: string): RatioError {
  return new RatioError("invalid_input", `${path}: ${fault}`, { path });
}

/** A short description of any value, safe to put in a message. */
export function shown(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  }
  if (Array.isArray(value)) return "an array";
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `the BigInt ${value}`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
