/** Problems in the JSON form with awkward names and numbers, for round trips. */
import * as fc from "npm:fast-check@5.0.1";

export { fc };

const WORDS = ("x y e E e3 E5 inf Infinity nan free max MIN st s.t. subject to such that end bin " +
  "gen int bounds general constraints sos semi lazy user cuts sqrt obj c1 x1 x(1) x[1] 2x a.b ∞")
  .split(" ");
const name = fc.oneof(
  fc.constantFrom(...WORDS, "a b", '"', "\\", "\n", "\u2028", "\x85", "e\u0301", "\ud800"),
  fc.string({ unit: "binary", minLength: 1, maxLength: 4 }),
  fc.string({ minLength: 1, maxLength: 4 }),
);
const doubles = (max) =>
  fc.oneof(fc.constantFrom(0, 0, 1, -1), fc.double({ min: -max, max, noNaN: true }))
    .map((value) => value + 0);
const number = doubles(1e100);
const op = fc.constantFrom("<=", ">=", "=");
const range = fc.tuple(doubles(9e19), doubles(9e19), fc.boolean(), fc.boolean())
  .map(([a, b, low, high]) => [low ? Math.min(a, b) : null, high ? Math.max(a, b) : null]);

/** Each is written as `toJSON` writes it: dense, with every default filled in. */
export const problems = fc.uniqueArray(name, { minLength: 1, maxLength: 6 }).chain((variables) => {
  const each = (entry) =>
    fc.array(entry, { minLength: variables.length, maxLength: variables.length });
  const record = (fields) => fc.record(fields, { noNullPrototype: true });
  const some = (fields) => fc.array(record(fields), { maxLength: 3 });
  const ratio = { c: each(number), alpha: number, d: each(number), gamma: number };
  return record({
    sense: fc.constantFrom("minimize", "maximize"),
    ratios: some(ratio),
    linear: fc.option(record({ c: each(number), constant: number }), { freq: 2 }),
    constraints: some({ a: each(number), op, b: number }),
    ratioConstraints: some({ ...ratio, op, value: number }),
    box: each(range),
    integer: fc.subarray([...variables.keys()]),
  }).filter(({ ratios, linear }) => ratios.length > 0 || linear !== null)
    .map(({ linear, ratioConstraints, box, integer, ...rest }) => ({
      ...rest,
      variables,
      ...linear && { linear },
      ...ratioConstraints.length > 0 && { ratioConstraints },
      lower: box.map(([lower]) => lower),
      upper: box.map(([, upper]) => upper),
      ...integer.length > 0 && { integer },
    }));
});
