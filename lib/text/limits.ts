/** The largest text accepted. Together these keep reading linear in time and shallow in stack. */
export const TEXT_LIMITS = {
  characters: 100_000_000,
  /** Parentheses inside one another. */
  nesting: 50,
  /** Factors and divisors in one term. */
  factors: 20,
} as const;

/** From this magnitude, a bound means no bound. So does a right side, in the CPLEX format. */
export const NO_BOUND = 1e20;
/** From this magnitude, a right side means no constraint in either format. */
export const NO_CONSTRAINT = 1e30;
