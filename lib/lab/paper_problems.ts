/** The two examples of Shen and Li, "A Branch and Bound Algorithm for the Sum of Linear Ratios Problem". */
import { type ProblemBuilder, ratioProblem } from "../../mod.ts";

/** The greatest value is 4.0907029, at (10/9, 0, 0). */
export function firstExample(): ProblemBuilder {
  return ratioProblem()
    .ratio([4, 3, 3], 50, [0, 3, 3], 50)
    .ratio([3, 4, 0], 50, [4, 4, 5], 50)
    .ratio([1, 2, 5], 50, [1, 5, 5], 50)
    .ratio([1, 2, 4], 50, [0, 5, 4], 50)
    .subjectTo([[2, 1, 5], [1, 6, 3], [5, 9, 2], [9, 7, 3]], [10, 10, 10, 10])
    .maximize();
}

/** The greatest value is −1.9, at (0, 10/3, 0). */
export function secondExample(): ProblemBuilder {
  return ratioProblem()
    .ratio([3, 4, 0], 50, [3, 5, 4], 50)
    .ratio([-3, -5, -3], -50, [5, 5, 4], 50)
    .ratio([-1, -2, -4], -50, [0, 5, 4], 50)
    .ratio([-4, -3, -3], -50, [0, 3, 3], 50)
    .subjectTo([[6, 3, 3], [10, 3, 8]], [10, 10])
    .maximize();
}
