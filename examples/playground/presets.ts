/** The problems on offer, each with two sets of rules that are worth comparing on it. */
import { formatProblem } from "../../lib/text/mod.ts";
import { generated } from "../../scripts/families.ts";
import type { Rules } from "./lane.ts";

export interface Preset {
  name: string;
  about: string;
  text: string;
  gap: string;
  rules: [Rules, Rules];
}

const DEFAULTS: Rules = { rule: "omega", relaxation: "auto" };
const PAPER: Rules = { rule: "omega", relaxation: "shen-li" };
const HALVING: Rules = { rule: "bisection", relaxation: "auto" };

export const PRESETS: Preset[] = [
  {
    name: "Three valleys",
    about:
      "Two of the three local minima are traps. A cuts the ranges of the ratios; B halves those of x and y.",
    gap: "1e-6",
    rules: [{ rule: "omega", relaxation: "envelope" }, {
      rule: "bisection",
      relaxation: "expansion",
    }],
    text: `\\ Edit this, or paste a problem in JSON.
Minimize
   (7 - 3x)       / (17 - 3x - y)
 + (6x - 5)       / (26 - 5y)
 + (2x + 2y - 1)  / (1 + 7x + 8y)
 + (9 - 6x + 4y)  / (19 + 3x - 4y)
 + (7x - 2y - 1)  / (12 - x - y)
 - (4x + 9y)      / (8 + y)
Subject To
 x + y <= 7
Bounds
 0 <= x <= 4
 0 <= y <= 4
End
`,
  },
  {
    name: "The paper's second example",
    about: "Shen and Li's method as they give it: ω-division against bisection.",
    gap: "1e-6",
    rules: [PAPER, { ...PAPER, rule: "bisection" }],
    text: `Maximize
   (3x + 4y + 50) / (3x + 5y + 4z + 50)
 - (3x + 5y + 3z + 50) / (5x + 5y + 4z + 50)
 - (x + 2y + 4z + 50) / (5y + 4z + 50)
 - (4x + 3y + 3z + 50) / (3y + 3z + 50)
Subject To
 6x + 3y + 3z <= 10
 10x + 3y + 8z <= 10
End
`,
  },
  {
    name: "An olympiad inequality",
    about:
      "From the China Girls Mathematical Olympiad of 2004, with c = 1 − a − b. The least value is 12√2 − 17.",
    gap: "1e-6",
    rules: [DEFAULTS, HALVING],
    text: `Minimize
   (3 - 2a - 3b) / (1 + b)
 + 4b / (2 - a - b)
 - (8 - 8a - 8b) / (3 - 2a - 2b)
Subject To
 a + b <= 1
End
`,
  },
  {
    name: "A shelf for three products",
    about: "Which products earn most from two kinds of customer, who each choose by a logit model?",
    gap: "1e-6",
    rules: [DEFAULTS, HALVING],
    text: `Maximize
 \\ Price times appeal, over all the appeal.
   (6 tea + 10 coffee + 4 cocoa + 9 juice + 3 soda)
   / (1 + 2 tea + 2 coffee + cocoa + 1.5 juice + 1.5 soda)
 + (3 tea + 2.5 coffee + 12 cocoa + 3 juice + 8 soda)
   / (2 + tea + 0.5 coffee + 3 cocoa + 0.5 juice + 4 soda)
Subject To
 shelf: tea + coffee + cocoa + juice + soda <= 3
Binary
 tea coffee cocoa juice soda
End
`,
  },
  {
    name: "Where the paper's bound stalls",
    about:
      "Ten ratios with an optimum inside the region. A proves it at once; B runs until you stop it.",
    gap: "1e-6",
    rules: [DEFAULTS, PAPER],
    text: formatProblem(generated("bowl-10-3-2-1")),
  },
  {
    name: "A hundred variables",
    about:
      "Three ratios under twenty rows. The envelope searches six dimensions; the paper searches all hundred.",
    gap: "1e-6",
    rules: [DEFAULTS, PAPER],
    text: formatProblem(generated("wide-3-20-100-1")),
  },
];
