/**
 * target[at + i] += Σₛ factors[s] · matrix[starts[s] + i], for i < length and s < count.
 *
 * Nearly all of the simplex's time is spent here. Four lines go in one pass, so that the target is
 * read and written a quarter as often.
 */
export function accumulate(
  target: Float64Array,
  at: number,
  length: number,
  matrix: Float64Array,
  starts: Int32Array,
  factors: Float64Array,
  count: number,
): void {
  const end = at + length | 0;
  let s = 0;
  for (; s + 3 < count; s += 4) {
    const a = factors[s], b = factors[s + 1], c = factors[s + 2], d = factors[s + 3];
    const sa = starts[s] - at | 0, sb = starts[s + 1] - at | 0;
    const sc = starts[s + 2] - at | 0, sd = starts[s + 3] - at | 0;
    for (let i = at; i < end; i++) {
      target[i] += a * matrix[sa + i | 0] + b * matrix[sb + i | 0] +
        (c * matrix[sc + i | 0] + d * matrix[sd + i | 0]);
    }
  }
  if (s + 1 < count) {
    const a = factors[s], b = factors[s + 1];
    const sa = starts[s] - at | 0, sb = starts[s + 1] - at | 0;
    for (let i = at; i < end; i++) target[i] += a * matrix[sa + i | 0] + b * matrix[sb + i | 0];
    s += 2;
  }
  if (s < count) {
    const a = factors[s], sa = starts[s] - at | 0;
    for (let i = at; i < end; i++) target[i] += a * matrix[sa + i | 0];
  }
}

/** matrix[starts[s] + i] += factors[s] · line[i], for i < length and s < count. */
export function distribute(
  line: Float64Array,
  length: number,
  matrix: Float64Array,
  starts: Int32Array,
  factors: Float64Array,
  count: number,
): void {
  let s = 0;
  for (; s + 3 < count; s += 4) {
    const a = factors[s], b = factors[s + 1], c = factors[s + 2], d = factors[s + 3];
    const sa = starts[s], sb = starts[s + 1], sc = starts[s + 2], sd = starts[s + 3];
    for (let i = 0; i < length; i++) {
      const entry = line[i];
      matrix[sa + i | 0] += a * entry;
      matrix[sb + i | 0] += b * entry;
      matrix[sc + i | 0] += c * entry;
      matrix[sd + i | 0] += d * entry;
    }
  }
  for (; s < count; s++) {
    const a = factors[s], sa = starts[s];
    for (let i = 0; i < length; i++) matrix[sa + i | 0] += a * line[i];
  }
}

/** target[b] = Σₐ matrix[b · stride + a] · vector[a], for a, b < order. Four lines go in one pass. */
export function multiply(
  target: Float64Array,
  order: number,
  matrix: Float64Array,
  stride: number,
  vector: Float64Array,
): void {
  let b = 0;
  for (; b + 3 < order; b += 4) {
    const s0 = b * stride | 0, s1 = s0 + stride | 0, s2 = s1 + stride | 0, s3 = s2 + stride | 0;
    let sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
    for (let a = 0; a < order; a++) {
      const entry = vector[a];
      sum0 += matrix[s0 + a | 0] * entry;
      sum1 += matrix[s1 + a | 0] * entry;
      sum2 += matrix[s2 + a | 0] * entry;
      sum3 += matrix[s3 + a | 0] * entry;
    }
    target[b] = sum0;
    target[b + 1] = sum1;
    target[b + 2] = sum2;
    target[b + 3] = sum3;
  }
  for (; b < order; b++) {
    let sum = 0;
    for (let a = 0, start = b * stride | 0; a < order; a++) {
      sum += matrix[start + a | 0] * vector[a];
    }
    target[b] = sum;
  }
}
