/**
 * Seeded problems that mix absolute and squared terms, worst cases, sums in constraints, poles,
 * cones and open regions.
 */
import { times } from "../../examples/families.ts";
import { valueOf } from "./audit.ts";
import { dice, dot, integerPoints } from "./random_problems.ts";

/** How often each feature appears, by kind of problem. */
export const FORMS = {
  "applied terms": { apply: 0.8 },
  "squares in a box": { square: 1, rowless: 1 },
  "worst cases": { worst: 1, apply: 0.3 },
  "sums in constraints": { sum: 1, apply: 0.3, worst: 0.2 },
  "integer forms": { int: 1, apply: 0.5, worst: 0.3, sum: 0.5, limit: 0.2 },
  "integer poles": { int: 1, pole: 0.6, apply: 0.4, worst: 0.3, sum: 0.4, limit: 0.2 },
  "poles": { pole: 0.7, apply: 0.3, worst: 0.3, sum: 0.3, limit: 0.3 },
  "harmless poles": { pole: 0.8, harmless: 1, apply: 0.3, worst: 0.3, int: 0.15 },
  "zero over zero": { apex: 0.8, apply: 0.3, worst: 0.3, sum: 0.2, limit: 0.3 },
  "cones": { apex: 1, cone: 1, open: 1, apply: 0.3, worst: 0.3, sum: 0.2, limit: 0.3 },
  "scores in decimals": { apex: 1, cone: 1, open: 1, score: 1, worst: 0.2 },
  "open regions": { open: 0.7, pole: 0.3, harmless: 0.7, apply: 0.3, worst: 0.2, int: 0.2 },
  "everything": { int: 0.3, pole: 0.2, apex: 0.1, open: 0.1, apply: 0.4, worst: 0.3, sum: 0.4 },
};

/** A problem, and points that need not be feasible: all the integer ones, or many near the poles and far out. */
export function formProblem(kind, seed) {
  const odds = FORMS[kind], { int, chance, pick } = dice(seed);
  const has = (feature) => chance(odds[feature] ?? 0);
  const n = odds.score ? int(3, 4) : int(odds.apex ? 2 : 1, 3),
    integer = times(n, (j) => j).filter(() => has("int"));
  const isOpen = times(n, () => has("open"));
  const low = times(n, () => odds.apex || odds.open ? 0 : pick([0, 0, 1, -2]));
  const high = low.map((at) => at + int(1, 4));
  const grain = (j) => integer.includes(j) ? 1 : 8;
  const anchor = low.map((at, j) => int(at * grain(j) + 1, high[j] * grain(j)) / grain(j));
  const vector = (least = -5) => times(n, () => chance(0.2) ? 0 : int(least, 5));
  const way = pick([1, -1]), isWorst = has("worst");

  function fraction() {
    if (odds.score) {
      const entry = (isOn) => isOn ? int(1, 99) / 10 : 0;
      return {
        c: times(n, (j) => entry(j > 1)),
        alpha: 0,
        d: times(n, (j) => entry(j <= 1)),
        gamma: 0,
      };
    }
    if (has("apex")) {
      const d = vector(1).with(int(0, n - 1), int(1, 5));
      return { c: vector().map((a, j) => d[j] > 0 ? a : 0), alpha: 0, d, gamma: 0 };
    }
    const isPole = has("pole"), sign = pick([1, 1, 1, -1]);
    const d = vector(isPole || odds.open ? 0 : -5).with(int(0, n - 1), int(1, 5));
    const gamma = (isPole ? 0 : pick([1 / 16, 1, 1, 4])) -
      dot(d, d.map((a, j) => a > 0 ? low[j] : high[j]));
    const isHarmless = has("harmless"), c = vector(isHarmless ? 0 : -5);
    const alpha = isHarmless ? int(1, 9) - dot(c, low) : int(-9, 9);
    const by = (factor) => (a) => factor * a + 0, top = by(isHarmless ? sign * way : 1);
    return { c: c.map(top), alpha: top(alpha), d: d.map(by(sign)), gamma: by(sign)(gamma) };
  }
  function term() {
    const apply = has("square") ? "square" : has("apply") ? pick(["abs", "square"]) : undefined;
    const weight = pick([1, 1, 0.5, 3]) * (apply ? way : 1) *
      (!odds.harmless && chance(0.25) ? -1 : 1);
    return { ...fraction(), ...apply && { apply }, ...weight !== 1 && { weight } };
  }
  /** A limit that the anchor meets, or now and then just misses. */
  function limitOn(left) {
    const op = pick(["<=", ">="]), at = 4 * valueOf(left, anchor) || 0;
    const slack = chance(0.1) ? -1 : 0;
    const value = op === "<=" ? Math.ceil(at) + slack : Math.floor(at) - slack;
    return { op, value: Number.isFinite(value) ? value / 4 + 0 : 0 };
  }
  const linear = () => ({ c: vector().map((a) => a / 4), constant: int(-2, 2) });

  const problem = {
    sense: isWorst ? (way > 0 ? "minimax" : "maximin") : way > 0 ? "minimize" : "maximize",
    ratios: times(int(1, odds.square ? 6 : 3), term),
    lower: low,
    upper: high.map((at, j) => isOpen[j] ? null : at),
    integer,
    constraints: times(has("rowless") ? 0 : int(0, 2), () => {
      const a = vector(), at = dot(a, anchor);
      return odds.cone
        ? { a, op: at > 0 ? ">=" : "<=", b: 0 }
        : { a, op: "<=", b: at + int(0, 6) / 2 };
    }),
  };
  if (odds.open && !odds.cone && chance(0.7)) {
    problem.linear = { c: times(n, () => way * int(1, 8) / 4), constant: 0 };
  } else if (!odds.cone && chance(0.3)) problem.linear = linear();
  if (has("limit")) {
    const limit = fraction();
    problem.ratioConstraints = [{ ...limit, ...limitOn({ ratios: [limit] }) }];
  }
  if (odds.score) {
    problem.ratioConstraints = [...problem.ratios, ...times(int(0, 4), fraction)]
      .map(({ c, d }) => ({ c, alpha: 0, d, gamma: 0, op: "<=", value: 1 }));
  }
  if (has("sum")) {
    problem.sumConstraints = times(int(1, 2), () => {
      const left = {
        ratios: times(int(1, 2), term),
        ...!odds.cone && chance(0.4) && { linear: linear() },
      };
      return { ...left, ...limitOn(left), ...chance(0.1) && { op: "=" } };
    });
  }

  const isEnumerated = integer.length === n && !isOpen.includes(true);
  function entry(j) {
    const far = isOpen[j] ? [2 ** int(2, 20), high[j] * int(1, 6)] : [high[j]];
    const near = integer.includes(j) ? [] : [low[j] + 2 ** -int(2, 8), low[j] + 2 ** -int(8, 30)];
    const inside = () => int(low[j] * grain(j) ** 2, high[j] * grain(j) ** 2) / grain(j) ** 2;
    return pick([low[j], anchor[j], ...far, ...near, inside(), inside()]);
  }
  const points = isEnumerated
    ? integerPoints({ low, high })
    : [anchor, ...times(150, () => times(n, entry))];
  return { problem, points, isEnumerated, isTame: !odds.pole && !odds.apex && !odds.open };
}
