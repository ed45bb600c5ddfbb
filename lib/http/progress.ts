import type { Iteration } from "../../mod.ts";
import type { SentIteration, Switches } from "./protocol.ts";

const INTERVAL_MS = 100;
/** The most iterations between two that are sent, for where the clock stands still. */
const INTERVAL_ITERATIONS = 1000;

/** Makes a function that sees every iteration, and returns those to send, as they are sent. */
export function thinner(switches: Switches): (step: Iteration) => SentIteration | undefined {
  let last: SentIteration | undefined;
  let improved = false;
  return (step) => {
    improved ||= step.improved;
    const due = !last || switches.everyIteration ||
      step.elapsedMs - last.elapsedMs >= INTERVAL_MS ||
      step.iteration - last.iteration >= INTERVAL_ITERATIONS;
    if (!due) return;

    const { iteration, value, bound, gap, open, elapsedMs, split } = step;
    const sent: SentIteration = { iteration, value, bound, gap, improved, open, elapsedMs, split };
    // A resumed solve starts with a point that it did not find, and that the client lacks.
    if (improved || !last) sent.x = step.x ?? undefined;
    if (switches.nodes) sent.node = step.node;
    improved = false;
    return last = sent;
  };
}
