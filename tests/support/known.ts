/** Small problems whose optima are known from outside the solver. */

export const ratio = (c, alpha, d, gamma) => ({ c, alpha, d, gamma });
export const row = (a, op, b) => ({ a, op, b });

/** Shen and Li's first example, greatest at (10/9, 0, 0). */
export const PAPER = {
  optimum: 49 / 45 + 48 / 49 + 1 + 46 / 45,
  problem: {
    sense: "maximize",
    ratios: [
      ratio([4, 3, 3], 50, [0, 3, 3], 50),
      ratio([3, 4, 0], 50, [4, 4, 5], 50),
      ratio([1, 2, 5], 50, [1, 5, 5], 50),
      ratio([1, 2, 4], 50, [0, 5, 4], 50),
    ],
    constraints: [[2, 1, 5], [1, 6, 3], [5, 9, 2], [9, 7, 3]].map((a) => row(a, "<=", 10)),
  },
};

/** (a + 3c)/(a + 2b + c) + 4b/(a + b + 2c) − 8c/(a + b + 3c), least inside the simplex. */
export const SIMPLEX = {
  optimum: 12 * Math.SQRT2 - 17,
  problem: {
    ratios: [
      ratio([1, 0, 3], 0, [1, 2, 1], 0),
      ratio([0, 4, 0], 0, [1, 1, 2], 0),
      ratio([0, 0, -8], 0, [1, 1, 3], 0),
    ],
    constraints: [row([1, 1, 1], "=", 1)],
  },
};

/** 1/(x + 2) + x + y/(y + 3) on |x| + |y| ≤ 1, least on the edge x + y = −1. */
export const DIAMOND = {
  optimum: -0.041889066,
  problem: {
    ratios: [ratio([0, 0], 1, [1, 0], 2), ratio([0, 1], 0, [0, 1], 3)],
    linear: { c: [1, 0] },
    constraints: [[1, 1], [1, -1], [-1, 1], [-1, -1]].map((a) => row(a, "<=", 1)),
    lower: [null, null],
  },
};

/** Two local maxima, at 0 and at 1, that differ by 1e-4. */
export const NEAR_TIE = {
  optimum: 2 / 3 + 2.00015,
  problem: {
    sense: "maximize",
    ratios: [ratio([0], 1, [1], 0.5), ratio([0], 1.000075, [-1], 1.5)],
    upper: [1],
  },
};

export const KNOWN = { PAPER, SIMPLEX, DIAMOND, NEAR_TIE };
