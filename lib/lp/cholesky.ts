/** Small symmetric positive definite systems, stored by rows. */

/** Overwrites the lower triangle with its Cholesky factor; false if a pivot is not positive. */
export function factorise(matrix: Float64Array, k: number): boolean {
  for (let a = 0; a < k; a++) {
    for (let b = 0; b <= a; b++) {
      let sum = matrix[a * k + b];
      for (let c = 0; c < b; c++) sum -= matrix[a * k + c] * matrix[b * k + c];
      if (b === a && !(sum > 0)) return false;
      matrix[a * k + b] = b === a ? Math.sqrt(sum) : sum / matrix[b * k + b];
    }
  }
  return true;
}

/** Overwrites `vector` with the solution of the system that `factor` was made from. */
export function solveWith(factor: Float64Array, vector: Float64Array): void {
  const k = vector.length;
  for (let a = 0; a < k; a++) {
    for (let b = 0; b < a; b++) vector[a] -= factor[a * k + b] * vector[b];
    vector[a] /= factor[a * k + a];
  }
  for (let a = k - 1; a >= 0; a--) {
    for (let b = a + 1; b < k; b++) vector[a] -= factor[b * k + a] * vector[b];
    vector[a] /= factor[a * k + a];
  }
}
