import { type Gaps, Incumbent } from "../heuristics/incumbent.ts";
import { type Model, variablesAt } from "../model/model.ts";
import { Frontier } from "./frontier.ts";
import type { ClosedCounts, Progress, SolveResult, Statistics, Status } from "./results.ts";
import { noStatistics } from "./statistics.ts";

/** All that a search has established. It is true at every moment, and a checkpoint is a copy of it. */
export class TreeState {
  readonly model: Model;
  readonly incumbent: Incumbent;
  /** Where several relaxations race, the one with the best bound. */
  frontier: Frontier;
  /** A bound on the whole region, from a search whose boxes are not in the frontier. */
  floor: number = -Infinity;
  /** Whether other relaxations than the frontier's may be tried. */
  racing: boolean = false;
  /** Whether the frontier is the race's favourite, so that workers would do well to search it. */
  isShareable: boolean = true;
  iterations: number = 0;
  nextId: number = 0;
  /** The searches of a problem's parts count in the same object. Only a solution has `bestIteration`. */
  statistics: Statistics = noStatistics();
  /** The best value as of the latest iteration, and the iteration that found it. */
  #best = { value: Infinity, iteration: 0 };

  /** With `ranked`, plugins order the boxes. */
  constructor(model: Model, gaps: Gaps, ranked: boolean = false) {
    this.model = model;
    this.incumbent = new Incumbent(model, gaps);
    this.frontier = new Frontier(ranked);
  }

  /** The least bound, as a minimisation. */
  get bound(): number {
    return Math.min(Math.max(this.frontier.bound, this.floor), this.incumbent.value);
  }

  /** The outcome, once no box is left. */
  get outcome(): Status | undefined {
    if (!this.frontier.isExhausted) return undefined;
    if (this.incumbent.isProvedBy(this.bound)) return "optimal";
    return this.bound === Infinity ? "infeasible" : "unproven";
  }

  /** Readies a resumed tree for this search, whose gaps may differ. */
  reopen(): void {
    this.#best = { value: this.incumbent.value, iteration: 0 };
    if (this.frontier.rooted) this.closeWithinGap();
    // A search that ended with no bound at all may have found the problem unbounded: ask again.
    if (this.outcome && this.bound === -Infinity) this.frontier.rooted = false;
  }

  /** Notes a box that will not be divided. `reason` counts if its bound does not explain that. */
  close(
    bound: number,
    frontier: Frontier = this.frontier,
    reason: keyof ClosedCounts = "indivisible",
  ): void {
    const isWithinGap = bound >= this.incumbent.threshold;
    this.statistics.closed[bound === Infinity ? "empty" : isWithinGap ? "bound" : reason]++;
    frontier.close(bound);
  }

  /** Closes the boxes that hold nothing better than the best point by more than the gap. */
  closeWithinGap(frontier: Frontier = this.frontier): void {
    this.statistics.closed.bound += frontier.closeFrom(this.incumbent.threshold);
  }

  /** Notes that iterations are complete, and credits the last with any new best point. */
  countIterations(count: number): void {
    const { value } = this.incumbent, iteration = this.iterations += count;
    if (value !== this.#best.value) this.#best = { value, iteration };
  }

  /** A minimised figure in the caller's sense; `null` if it does not exist yet. */
  shown(figure: number): number | null {
    return Number.isFinite(figure) ? this.model.sense * figure + 0 : null;
  }

  progress(elapsedMs: number): Progress {
    const { bound, incumbent: { value, x } } = this;
    return {
      value: this.shown(value),
      bound: this.shown(bound),
      gap: Number.isFinite(value - bound) ? value - bound : null,
      x: x?.slice() ?? null,
      elapsedMs,
    };
  }

  solution(status: Status, elapsedMs: number): SolveResult {
    const { value, bound, gap, x } = this.progress(elapsedMs);
    const [ratios, iterations] = [this.incumbent.ratios(), this.iterations];
    const variables = x && variablesAt(this.model, x);
    // A point from an iteration that was cut short counts for the last complete one.
    const found = this.incumbent.value === this.#best.value ? this.#best.iteration : iterations;
    const bestIteration = x && status !== "unbounded" ? found : null;
    const statistics = { ...this.statistics, closed: { ...this.statistics.closed }, bestIteration };
    const solution = {
      status,
      value,
      bound,
      gap,
      x,
      ratios,
      variables,
      iterations,
      statistics,
      elapsedMs,
    };
    return status === "unbounded"
      ? {
        ...solution,
        status,
        value: null,
        bound: null,
        gap: null,
        x: null,
        ratios: null,
        variables: null,
      }
      : solution as SolveResult;
  }
}
