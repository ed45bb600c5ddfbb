/** The largest text accepted. Together these keep reading linear in time and shallow in stack. */
export const TEXT_LIMITS = {
  characters: 100_000_000,
  /** Parentheses inside one another. */
  nesting: 50,
  /** Factors and divisors in one term. */
  factors: 20,
} as const;
