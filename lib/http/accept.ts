/** Chooses an answer's type by the `Accept` header, as in RFC 9110, section 12.5.1. */
import { type AnswerType, JSON_TYPE, NDJSON_TYPE, SSE_TYPE } from "./protocol.ts";

/** In the server's order of preference. */
const OFFERED: readonly AnswerType[] = [JSON_TYPE, NDJSON_TYPE, SSE_TYPE];
/** A parameter's quoted value, whose commas and semicolons separate nothing. */
const QUOTED = /"(?:[^"\\]|\\.)*"?/g;

interface MediaRange {
  name: string;
  quality: number;
  /** The fewer, the more specific. */
  wildcards: number;
  position: number;
}

/**
 * The offered type of the highest quality; in a tie, the one named more exactly, and then earlier.
 * JSON if none is acceptable.
 */
export function chosenType(accept: string | null): AnswerType {
  const ranges = (accept ?? "").toLowerCase().replace(QUOTED, '""').split(",").flatMap(readRange)
    .sort((a, b) => a.wildcards - b.wildcards || b.quality - a.quality);
  const acceptable = OFFERED.flatMap((type) => {
    const covering = [type, type.replace(/\/.*/, "/*"), "*/*"];
    const range = ranges.find(({ name }) => covering.includes(name));
    return range && range.quality > 0 ? [{ ...range, type }] : [];
  });
  acceptable.sort((a, b) =>
    b.quality - a.quality || a.wildcards - b.wildcards || a.position - b.position
  );
  return acceptable[0]?.type ?? JSON_TYPE;
}

/** Empty if the quality is not a number. */
function readRange(text: string, position: number): MediaRange[] {
  const [name, ...parameters] = text.split(";").map((part) => part.trim());
  const quality = Number(parameters.find((part) => part.startsWith("q="))?.slice(2) ?? 1);
  if (Number.isNaN(quality)) return [];
  return [{ name, quality: Math.min(quality, 1), wildcards: name.split("*").length - 1, position }];
}
