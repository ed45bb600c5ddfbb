/** The ways in which the command ends. */
import { RatioError, type Status } from "../../mod.ts";
import { UsageError } from "../internal.ts";

export const EXIT_CODES = {
  optimal: 0,
  error: 1,
  usage: 2,
  infeasible: 3,
  unbounded: 4,
  time_limit: 5,
  iteration_limit: 5,
  memory_limit: 5,
  unproven: 6,
  denominator_vanishes: 7,
  unbounded_region: 7,
  interrupted: 130,
} as const satisfies Record<Status, number> & Record<string, number>;

export function exitCodeOf(error: RatioError): number {
  if (error instanceof UsageError) return EXIT_CODES.usage;
  const { code } = error;
  const refused = code === "denominator_vanishes" || code === "unbounded_region";
  return EXIT_CODES[refused ? code : "error"];
}

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "part of its path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** Says that `action`, such as "read farm.lp", failed, and why. */
export function fileError(action: string, cause: unknown): RatioError {
  const { code = "", message = String(cause) } = Object(cause);
  return new RatioError("invalid_input", `Cannot ${action}: ${CAUSES[code] ?? message}.`, {
    cause,
  });
}
