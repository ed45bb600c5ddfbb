import type { Iteration, SolveProgress } from "../../mod.ts";
import { figure, gapFigure } from "./report.ts";

const LINE_MS = 1000;
/** A better point is shown sooner than that, but not so often that it floods the screen. */
const IMPROVEMENT_MS = 250;
const COLUMNS = { Iteration: 10, Open: 9, Value: 17, Bound: 17, Gap: 9, Time: 8 };

interface Step extends Pick<Iteration, "open" | "value" | "bound" | "gap" | "elapsedMs"> {
  /** Before the first iteration, the phase stands in its place. */
  iteration: number | string;
}

/** About a line a second. A star marks a line whose value is better than the one before. */
export class Log {
  readonly #write: (text: string) => void;
  #shownAt?: number;
  #unshown?: Step;
  #improved = false;
  #value: number | null = null;
  /** The value in the latest line that came from progress, whose star is not given twice. */
  #heard?: number | null;
  #iterated = false;

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  note(step: Iteration): void {
    this.#unshown = step;
    this.#improved ||= step.improved && step.value !== this.#heard;
    const wait = this.#improved ? IMPROVEMENT_MS : LINE_MS;
    if (!this.#iterated || step.elapsedMs - this.#shownAt! >= wait) this.#show(step);
    this.#iterated = true;
  }

  /** Fills the silence of presolve, the root or a long iteration. */
  hear({ phase, iterations, ...figures }: SolveProgress): void {
    if (figures.elapsedMs - (this.#shownAt ?? 0) < LINE_MS) return;
    if (figures.value !== this.#value) this.#improved = true;
    this.#heard = figures.value;
    this.#show({ ...figures, iteration: phase === "search" ? iterations : phase });
  }

  /** Shows the last iteration, and sets the log off from what follows. */
  close(): void {
    if (this.#unshown) this.#show(this.#unshown);
    if (this.#shownAt !== undefined) this.#write("\n");
  }

  #show({ iteration, open, value, bound, gap, elapsedMs }: Step): void {
    if (this.#shownAt === undefined) this.#write(line(" ", Object.keys(COLUMNS)));
    const time = `${(elapsedMs / 1000).toFixed(1)}s`;
    const cells = [`${iteration}`, `${open}`, figure(value), figure(bound), gapFigure(gap), time];
    this.#write(line(this.#improved ? "*" : " ", cells));
    [this.#shownAt, this.#unshown, this.#improved] = [elapsedMs, undefined, false];
    this.#value = value;
  }
}

function line(mark: string, cells: string[]): string {
  const widths = Object.values(COLUMNS);
  return `${mark}${cells.map((cell, k) => cell.padStart(widths[k])).join(" ")}\n`;
}
