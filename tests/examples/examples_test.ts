import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { scene, triangulation } from "../../examples/triangulation.ts";

const ROOT = new URL("../../", import.meta.url);

async function output(file) {
  const args = ["run", "--quiet", "--no-prompt", file];
  const env = { NO_COLOR: "1" };
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, env, cwd: ROOT })
    .output();
  assertEquals(code, 0, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

/** The squared error in pixels of a point, from the cameras alone. */
function reprojectionError(views, point) {
  let sum = 0;
  for (const { camera, pixel } of views) {
    const [u, v, depth] = camera.map((row) => point.reduce((s, x, j) => s + row[j] * x, row[3]));
    sum += (u / depth - pixel[0]) ** 2 + (v / depth - pixel[1]) ** 2;
  }
  return sum;
}

/** A local minimum of `f`, by compass search. */
function descend(f, start) {
  let best = start;
  for (let step = 1e-3; step > 1e-9;) {
    const neighbours = best.flatMap((x, j) => [best.with(j, x - step), best.with(j, x + step)]);
    const better = neighbours.find((point) => f(point) < f(best));
    if (better) best = better;
    else step /= 2;
  }
  return best;
}

describe("the triangulation example", () => {
  const points = scene().map(({ truth, views }) => {
    const local = descend((point) => reprojectionError(views, point), truth);
    return { truth, views, local, least: reprojectionError(views, local) };
  });

  it("proves the minimum that descent from the true point reaches", async () => {
    for (const { views, least } of points.slice(0, 50)) {
      const { status, value, bound } = await triangulation(views).solve();
      assertEquals(status, "optimal");
      assertAlmostEquals(value, least, 1e-5);
      assert(bound <= least + 1e-10, `The bound ${bound} is above ${least}.`);
    }
  });

  it("prints the errors of those minima, with no permission", async () => {
    const sum = (f) => points.reduce((total, point) => total + f(point), 0);
    const pixels = Math.sqrt(sum(({ least }) => least) / sum(({ views }) => views.length));
    const squares = sum(({ truth, local }) =>
      Math.hypot(...truth.map((x, j) => x - local[j])) ** 2
    );
    const text = await output("examples/triangulation.ts");
    assertMatch(text, /500 of 500 points/);
    assertAlmostEquals(Number(text.match(/(\S+) px RMS/)[1]), pixels, 1e-3);
    assertAlmostEquals(Number(text.match(/(\S+) mm RMS/)[1]), 1e3 * Math.sqrt(squares / 500), 1e-2);
  });
});

describe("the examples, run with no permission,", () => {
  it("print the paper's two optima", async () => {
    assertMatch(
      await output("examples/paper.ts"),
      /optimal: 4\.0907029 at \(1\.111111, 0, 0\)[^]*optimal: -1\.9000000/,
    );
  });

  it("prove a transport plan", async () => {
    assertMatch(
      await output("examples/transport.ts"),
      /optimal: the fleets earn ([\d.]+) [^]*more than \1\./,
    );
  });

  it("give the powers at which the iteration of power control settles", async () => {
    const gains = [
      [0.9, 0.04, 0.01, 0.02],
      [0.05, 0.6, 0.03, 0.01],
      [0.02, 0.06, 0.4, 0.03],
      [0.03, 0.02, 0.05, 0.15],
    ];
    const sinr = (powers, i) =>
      gains[i][i] * powers[i] / powers.reduce((s, p, j) => j === i ? s : s + gains[i][j] * p, 0.1);
    // The fixed point has equal ratios and one link at full power, which is the max-min optimum.
    let powers = [100, 100, 100, 100];
    for (let round = 0; round < 500; round++) {
      const needed = powers.map((power, i) => power / sinr(powers, i));
      powers = needed.map((power) => 100 * power / Math.max(...needed));
    }
    const text = await output("examples/fairness.ts");
    const best = sinr(powers, 0).toFixed(3);
    assertEquals(
      [...text.matchAll(/(\S+) mW, SINR (\S+)/g)].map((match) => match.slice(1)),
      powers.map((power) => [power.toFixed(1), best]),
    );
    assertEquals(text.match(/more than (\S+)\./)[1], best);
  });

  it("compare three branching rules that all reach the optimum", async () => {
    const rows = (await output("examples/branching_lab.ts")).match(/(│ +\d+ +){3}│$/gm);
    assertEquals(rows.length, 6);
  });
});
