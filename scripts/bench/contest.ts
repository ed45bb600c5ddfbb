/** SCIP's best result on one problem, over its models. */
import { finished } from "../../lib/lab/agreement.ts";
import { duration } from "../../lib/lab/format.ts";
import type { Problem } from "../../mod.ts";
import { failure, type Outcome } from "./outcome.ts";
import { type Answer, refutation, unexplained } from "./verdict.ts";

export interface Best {
  scip: Outcome;
  model?: string;
  rangeSeconds?: number;
  /** Each answer that is shown to be wrong, in words. */
  wrong: string[];
  faults: string[];
}

/**
 * Each model runs until it is slower than the best so far. If none gives a right answer and one a
 * wrong one, the result has no time: a limit in its place would flatter us.
 */
export async function bestOf(
  models: readonly string[],
  solve: (model: string, limitSeconds: number) => Promise<Answer | undefined>,
  against: { sense: Problem["sense"]; ours: Outcome; limitSeconds: number },
): Promise<Best> {
  const { sense, ours, limitSeconds } = against;
  const best: Best = { scip: failure("error"), wrong: [], faults: [] };
  for (const model of models) {
    const answer = await solve(model, best.scip.seconds ?? limitSeconds);
    if (!answer) continue;
    const why = refutation(sense, ours, answer), fault = unexplained(sense, ours, answer);
    if (fault) best.faults.push(`ratiosum and SCIP's \`${model}\` disagree: ${fault}`);
    if (why) {
      best.wrong.push(`with \`${model}\`, after ${duration(answer.seconds!)}, ${why}`);
    } else if (best.scip.seconds === null || isBetter(answer, best.scip)) {
      const { status, value, bound, iterations, rangeSeconds } = answer;
      const seconds = finished(answer) ? answer.seconds : limitSeconds;
      best.scip = { status, seconds, value, bound, iterations };
      Object.assign(best, { model, rangeSeconds });
    }
  }
  if (best.wrong.length > 0 && !finished(best.scip)) {
    return { scip: failure("wrong"), wrong: best.wrong, faults: best.faults };
  }
  if (best.scip.seconds === null) best.faults.push("SCIP gave no answer");
  return best;
}

function isBetter(a: Outcome, b: Outcome): boolean {
  if (finished(a) !== finished(b)) return finished(a);
  return finished(a) ? a.seconds! < b.seconds! : gapOf(a) < gapOf(b);
}

function gapOf({ value, bound }: Outcome): number {
  return value === null || bound === null ? Infinity : Math.abs(value - bound);
}
