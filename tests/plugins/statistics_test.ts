import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openSearch, Searcher } from "../../lib/internal.ts";
import { generated, secondExample, times } from "../../lib/lab/mod.ts";
import { SafeLp } from "../../lib/lp/safe_lp.ts";
import { Search } from "../../lib/search/search.ts";
import { ratioProblem, strongBranching } from "../../mod.ts";
import { ratio, row, SIMPLEX } from "../support/known.ts";
import { inHaste } from "../support/wider_properties.ts";

const BOWL = generated("bowl-4-2-2-1"), PAPERS = { relaxation: "shen-li", relativeGap: 1e-2 };
const total = (counts) => Object.values(counts).reduce((sum, count) => sum + count);

async function followed(solver) {
  const steps = await Array.fromAsync(solver);
  return { steps, ...await solver };
}

/** Every box that was bounded has been divided or closed, or is still open. */
function assertAccounted({ steps, iterations, statistics }) {
  assertEquals(statistics.nodes, iterations - 1 + total(statistics.closed) + steps.at(-1).open);
  assertEquals(statistics.bestIteration, steps.findLast(({ improved }) => improved).iteration);
}

/** The result of `run`, and the object of each call of a class's method meanwhile. */
async function withCalls({ prototype }, method, run) {
  const original = prototype[method], calls = [];
  prototype[method] = function (...args) {
    calls.push(this);
    return original.apply(this, args);
  };
  try {
    return [await run(), calls];
  } finally {
    prototype[method] = original;
  }
}

describe("the statistics", () => {
  it("account for every box, and agree with the iterations", async () => {
    for (const more of [{}, { maxIterations: 20 }, { plugins: [strongBranching()] }]) {
      const solved = await followed(ratioProblem(BOWL).solve({ ...PAPERS, ...more }));
      const { nodes, depth, closed, lps, pivots } = solved.statistics;
      assertAccounted(solved);
      assertEquals(nodes - closed.discarded, 2 * solved.iterations - 1);
      assertEquals(depth, 1 + Math.max(...solved.steps.slice(1).map(({ node }) => node.depth)));
      assert(lps >= nodes && pivots > 0);
    }
  });

  it("count the boxes that a plugin pruned", async () => {
    let pruned = 0;
    const plugins = [{ name: "shallow", prune: ({ depth }) => depth === 3 && ++pruned > 0 }];
    const { statistics } = await ratioProblem(BOWL).solve({ ...PAPERS, plugins });
    assert(pruned > 0);
    assertEquals([statistics.closed.pruned, statistics.depth], [pruned, 3]);
  });

  it("give iteration 0 to a best point that was given, and none to no point", async () => {
    const given = await secondExample().solve({ start: [0, 10 / 3, 0], relaxation: "shen-li" });
    assertEquals(given.statistics.bestIteration, 0);
    const infeasible = await secondExample().subjectTo([[1, 1, 1]], [-1]).solve();
    assertEquals(infeasible.statistics.bestIteration, null);
  });

  it("of a resumed solve leave out what came before the checkpoint", async () => {
    const first = ratioProblem(BOWL).solve({ ...PAPERS, maxIterations: 20 });
    await first;
    const options = { ...PAPERS, resume: first.checkpoint(), maxIterations: 5 };
    const { iterations, statistics } = await ratioProblem(BOWL).solve(options);
    assertEquals([iterations, statistics.nodes], [25, 10]);
  });

  it("include the searches of a race, and those of a problem's blocks", async () => {
    const within = (b, a) => times(18, (j) => Math.floor(j / 3) === b ? a[j % 3] : 0);
    const { ratios, constraints: [{ a }] } = SIMPLEX.problem;
    const problem = {
      ratios: times(6, (b) => ratios.map(({ c, d }) => ratio(within(b, c), 0, within(b, d), 0)))
        .flat(),
      constraints: times(6, (b) => row(within(b, a), "=", 1)),
    };
    const solve = () => inHaste(() => ratioProblem(problem).solve());
    const [{ statistics, iterations }, steps] = await withCalls(Search, "step", solve);
    const searches = new Set(steps).size;
    assert(
      searches > 6 && steps.length > iterations + searches,
    );
    // A search's first step bounds one box, and each other two, unless the end cuts it short.
    const most = 2 * steps.length - searches;
    assert(
      statistics.nodes <= most && statistics.nodes >= most - 2 * searches,
      `${statistics.nodes} of ${most}`,
    );
    assertEquals((await solve()).statistics, statistics);
  });

  it("add up over workers' slices, each counted once, whose ids stay distinct", async () => {
    const ids = [],
      plugins = [strongBranching(), { name: "ids", propose: ({ id }) => void ids.push(id) }];
    let searcher, inbox, turn = Promise.resolve();
    const pool = {
      size: 1,
      start: (brief, given) => [searcher, inbox] = [new Searcher(brief, plugins), given],
      send: (slice) =>
        turn = turn.then(() => searcher.search(slice)).then((report) =>
          times(2, () => inbox.report(report))
        ),
      close: () => turn.then(() => searcher.close()),
    };
    const solve = () => followed(openSearch(BOWL, { ...PAPERS, sliceMs: 0 }).leaveTo(pool));
    const [solved, lps] = await withCalls(SafeLp, "solve", solve);
    assertEquals(solved.status, "optimal");
    assertAccounted(solved);
    assertEquals(solved.statistics.lps, lps.length);
    assert(solved.statistics.closed.discarded > 0 && solved.statistics.depth > 3);
    assertEquals(new Set(ids).size, ids.length);
  });
});
