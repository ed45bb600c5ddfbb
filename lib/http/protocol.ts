/** What travels between the handler and its clients. */
import type {
  Checkpoint,
  ErrorDetails,
  Iteration,
  Node,
  Solution,
  SolveOptions,
  SolveProgress,
} from "../../mod.ts";
import { invalid, readObject, shown } from "../internal.ts";

/** The `options` of a request. A limit above the server's cap is lowered to it. */
export interface RequestOptions
  extends Omit<SolveOptions, "plugins" | "signal" | "onProgress" | "wasmLimitMb"> {
  /** Sends a `progress` event about every 100 ms, from the start of presolve on. */
  progress?: boolean;
  /** Sends every iteration, in place of about ten a second. */
  everyIteration?: boolean;
  /** Sends each iteration's `node`, which holds four numbers for every coordinate. */
  nodes?: boolean;
  /** Sends a checkpoint with the result, for the `resume` option of a later request. */
  checkpoint?: boolean;
}

export const LIMIT_KEYS = ["timeLimitMs", "maxIterations", "memoryLimitMb"] as const;
const SWITCH_KEYS = ["progress", "everyIteration", "nodes", "checkpoint"] as const;
export const REQUEST_KEYS: readonly string[] = [
  "absoluteGap",
  "relativeGap",
  ...LIMIT_KEYS,
  "relaxation",
  "tightening",
  "heuristics",
  "start",
  "resume",
  ...SWITCH_KEYS,
];

/** What a request wants in its answer. */
export type Switches = Pick<RequestOptions, typeof SWITCH_KEYS[number]>;

/** Parts a request's options into its switches, checked, and the solver's options, unchecked. */
export function splitOptions(input: unknown): [Switches, SolveOptions] {
  const options = { ...readObject(input, REQUEST_KEYS, "options") };
  const switches: Switches = {};
  for (const key of SWITCH_KEYS) {
    const { [key]: value = false } = options;
    if (typeof value !== "boolean") {
      throw invalid(`options.${key}`, `expected true or false, but got ${shown(value)}.`);
    }
    switches[key] = value;
    delete options[key];
  }
  return [switches, options];
}

/** An iteration that has `x` only if that changed, and `node` only if that was asked for. */
export interface SentIteration extends Omit<Iteration, "x" | "node"> {
  x?: number[];
  node?: Node | null;
}

export interface SentResult extends Solution {
  checkpoint?: Checkpoint;
}

export interface SentError extends Omit<ErrorDetails, "cause"> {
  code: string;
  message: string;
}

export type Message =
  | { event: "iteration"; data: SentIteration }
  | { event: "progress"; data: SolveProgress }
  | { event: "result"; data: SentResult }
  | { event: "error"; data: SentError };

/** Bytes that mean nothing, so that no proxy takes the answer for dead. */
export const KEEP_ALIVE = { event: "keep-alive" } as const;

/** One write to an answer. */
export type Piece = Message | typeof KEEP_ALIVE;

export function isLast({ event }: Piece): boolean {
  return event === "result" || event === "error";
}

export const JSON_TYPE = "application/json";
export const NDJSON_TYPE = "application/x-ndjson";
export const SSE_TYPE = "text/event-stream";

export type AnswerType = typeof JSON_TYPE | typeof NDJSON_TYPE | typeof SSE_TYPE;

export function framed(piece: Piece, type: AnswerType): string {
  // JSON may begin with any amount of white space, and so may each line of NDJSON.
  if (piece.event === "keep-alive") return type === SSE_TYPE ? ": keep-alive\n\n" : " ";
  const { event, data } = piece;
  if (type === SSE_TYPE) return `event: ${event}\ndata: ${JSON.stringify(data)}\n\n`;
  if (type === NDJSON_TYPE) return `${JSON.stringify({ event, data })}\n`;
  return isLast(piece) ? JSON.stringify(event === "error" ? { error: data } : data) : " ";
}
