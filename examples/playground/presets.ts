/** The problems on offer, each with two sets of rules that are worth comparing on it. */
import { generated } from "../../lib/lab/mod.ts";
import { formatProblem } from "../../lib/text/mod.ts";
import type { Rules } from "./lane.ts";

export interface Preset {
  name: string;
  about: string;
  text: string;
  rules: [Rules, Rules];
}

const DEFAULTS: Rules = { rule: "omega", relaxation: "auto" };
const HALVING: Rules = { rule: "bisection", relaxation: "auto" };
const PAPER: Rules = { rule: "omega", relaxation: "shen-li" };
const ENVELOPE: Rules = { rule: "omega", relaxation: "envelope" };

const VALLEYS = `\\ Edit this, or paste a problem in JSON.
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
`;

export const PRESETS: Preset[] = [
  {
    name: "Three valleys",
    about:
      "Two of the three local minima are traps. A cuts the ranges of the ratios; B halves those of x and y.",
    rules: [ENVELOPE, {
      rule: "bisection",
      relaxation: "expansion",
    }],
    text: VALLEYS,
  },
  {
    name: "The paper's second example",
    about: "Shen and Li's method as they give it: ω-division against bisection.",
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
      "Show that this is at least 12√2 − 17. From the China Girls Mathematical Olympiad of 2004.",
    rules: [ENVELOPE, { ...ENVELOPE, rule: "bisection" }],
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
    name: "A shelf for two products",
    about: "Which products earn most from two kinds of customer, who each choose by a logit model?",
    rules: [DEFAULTS, PAPER],
    text: `\\ Price times appeal, over all the appeal.
Maximize
   (6 tea + 10 coffee + 4 milk + 3 cola)
 / (1 + 2 tea + 2 coffee + milk + cola)
 + (3 tea + 5 coffee + 12 milk + 12 cola)
 / (2 + tea + coffee + 3 milk + 4 cola)
Subject To
 shelf: tea + coffee + milk + cola <= 2
Binary
 tea coffee milk cola
End
`,
  },
  {
    name: "Fitting ratios",
    about:
      "Absolute and squared errors, with weights. The creases are where an error changes sign.",
    rules: [DEFAULTS, HALVING],
    text: `Minimize
   2 abs(x / y - 1)
 + abs((x + 1) / (y + 3) - 1)
 + 3 ((y + 2) / (x + 1) - 2)^2
Bounds
 0.5 <= x <= 4
 0.5 <= y <= 4
End
`,
  },
  {
    name: "The worst of three",
    about: "Make the largest of three ratios least. All three are equal at the optimum, 1.",
    rules: [DEFAULTS, HALVING],
    text: `Minimize
 max(x / y, y / 2, 2 / x)
Bounds
 1 <= x <= 4
 1 <= y <= 4
End
`,
  },
  {
    name: "A limit on a sum",
    about:
      "The grey part breaks the constraint on a sum of ratios, so the region is not a polygon.",
    rules: [DEFAULTS, HALVING],
    text: `Minimize
 x + y
Subject To
 1 / x + 4 / y <= 1
Bounds
 1 <= x <= 10
 1 <= y <= 10
End
`,
  },
  {
    name: "Denominators that reach zero",
    about: "Each edge of the triangle is a pole. The least value is 36, at (1/6, 1/3).",
    rules: [DEFAULTS, HALVING],
    text: `Minimize
 1 / x + 4 / y + 9 / (1 - x - y)
Subject To
 x + y <= 1
End
`,
  },
  {
    name: "Where the paper's bound stalls",
    about:
      "Around an optimum inside the region, the paper's bound needs ever more boxes. Stop B when you like.",
    rules: [DEFAULTS, PAPER],
    text: VALLEYS,
  },
  {
    name: "Forty variables",
    about:
      "Six ratios under sixty constraints. The envelope searches twelve dimensions, and the paper all forty.",
    rules: [DEFAULTS, PAPER],
    text: formatProblem(generated("square-6-60-40-1")),
  },
];
