/** What can be told of a text that a modelling tool or a solver wrote. */
import { LINE_ENDS } from "../internal.ts";

const OPENINGS = [
  String.raw`\\\*\s`, // PuLP, Pyomo and GLPK
  String.raw`\\\s?(?:SCIP\sSTATISTICS|File\swritten\sby\sHiGHS)`,
  String.raw`\\\s?(?:Problem\sname|ENCODING=)`, // CBC and CPLEX
  String.raw`m(?:in|ax)(?:\r?\n){2}obj:(?:\r?\n){2}`, // linopy
];
const OPENING = new RegExp(String.raw`^\s{0,100}(?:${OPENINGS.join("|")})`);
const NUMBER = /^[-+]?(?:[\d.]+(?:e[-+]?\d+)?|inf(?:inity)?)$/i;
const LONGEST_LINE = 400;

/** Whether the text opens as one of those programs opens its files. */
export function isExported(text: string): boolean {
  return OPENING.test(text);
}

export function isMps(text: string): boolean {
  return /^ROWS\b/m.test(text) && /^COLUMNS\b/m.test(text);
}

/**
 * The names under Bounds, where each has a line of its own. SCIP writes a name as it was given,
 * with any spaces and signs, and only there can its ends be told.
 */
export function boundedNames(text: string): string[] {
  const start = /^bounds$/im.exec(text)?.index ?? text.length;
  const names: string[] = [];
  for (const [line] of text.slice(start).matchAll(new RegExp(`[^${LINE_ENDS}]+`, "g"))) {
    if (line.length > LONGEST_LINE) continue;
    const parts = line.trim().split(/ (?:[<>]?= |free$)/i).map((part) => part.trim());
    const others = parts.filter((part) => part && !NUMBER.test(part));
    if (parts.length > 1 && others.length === 1 && !/[\\=\ufffd]/.test(others[0])) {
      names.push(others[0]);
    }
  }
  return names;
}
