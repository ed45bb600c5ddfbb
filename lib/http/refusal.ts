/** Turns what was thrown into what a client may know. */
import { type ErrorCode, RatioError } from "../../mod.ts";
import type { SentError } from "./protocol.ts";

/** A request turned down for a reason that has nothing to do with its problem. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function busy(): Refusal {
  const message = "The server is at its limit of work. Try again in a moment.";
  return new Refusal(503, "busy", message, { "retry-after": "1" });
}

export const STATUS_OF: Readonly<Record<ErrorCode, number>> = {
  invalid_input: 400,
  too_large: 413,
  denominator_vanishes: 422,
  unbounded_region: 422,
  plugin_error: 500,
};

export interface Failure {
  status: number;
  error: SentError;
  headers?: Record<string, string>;
}

/** The client's faults are told in full. The server's go to `onError`, and the client gets a code. */
export function failureOf(thrown: unknown, onError: (error: unknown) => void): Failure {
  if (thrown instanceof Refusal) {
    const { status, code, message, headers } = thrown;
    return { status, error: { code, message }, headers };
  }
  if (thrown instanceof RatioError && STATUS_OF[thrown.code] < 500) {
    const { code, message, path, ratio, points, variable, line, column } = thrown;
    const error = { code, message, path, ratio, points, variable, line, column };
    return { status: STATUS_OF[code], error };
  }
  onError(thrown);
  const code = thrown instanceof RatioError ? thrown.code : "internal";
  return { status: 500, error: { code, message: "The server failed. Its log has the cause." } };
}
