/** The problem's text, and what it reads as. */
import { parseProblem, type TextWarning } from "../../lib/text/mod.ts";
import { type Problem, type RatioError, ratioProblem } from "../../mod.ts";
import { find } from "./dom.ts";

export interface Reading {
  problem: Problem;
  names: readonly string[];
}

const editor = find<HTMLTextAreaElement>("#editor");
const verdict = find<HTMLButtonElement>("#verdict");

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Reads the editor as model text or JSON, and says below it what was found, doubtful or wrong. */
export function readEditor(): Reading | undefined {
  const text = editor.value;
  try {
    const isJSON = text.trimStart().startsWith("{");
    const warnings: TextWarning[] = [];
    const onWarning = (warning: TextWarning): void => void warnings.push(warning);
    const problem = (isJSON ? ratioProblem(JSON.parse(text)) : parseProblem(text, { onWarning }))
      .toJSON();
    const { variables, lower, ratios = [], constraints = [], ratioConstraints = [] } = problem;
    const names = variables as string[] ?? (lower as number[]).map((_, j) => `x[${j}]`);
    const sums = problem.sumConstraints ?? [];
    const rows = constraints.length + ratioConstraints.length + sums.length;
    const sizes = [
      counted(names.length, "variable"),
      counted(ratios.length + sums.flatMap((sum) => sum.ratios).length, "ratio"),
      counted(rows, "constraint"),
    ];
    const lines = [sizes.join(" · "), ...warnings.map(({ message }) => `Warning: ${message}`)];
    say(lines.join("\n"), warnings[0]);
    return { problem, names };
  } catch (error) {
    say((error as RatioError).message, error as RatioError);
  }
}

/** Writes below the editor. If there is a fault, a click there goes to it. */
function say(textContent: string, fault?: { line?: number; column?: number }): void {
  Object.assign(verdict, { textContent, disabled: !fault });
  verdict.style.whiteSpace = "pre-line";
  verdict.onclick = () => goTo(fault?.line, fault?.column);
}

/** Selects the place of a fault. */
function goTo(line?: number, column = 1): void {
  editor.focus();
  if (line === undefined) return;
  const before = editor.value.split("\n", line - 1).reduce((sum, one) => sum + one.length + 1, 0);
  editor.setSelectionRange(before + column - 1, before + column);
}
