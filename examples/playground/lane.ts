/** One of the two searches: its rules, its worker, its figures and its map. */
import { colourOf, element, find, short } from "./dom.ts";
import { type Backdrop, BoxMap } from "./map.ts";
import { PATIENCE_MS, Watchdog } from "./watchdog.ts";
import type { Order, Report, Sample } from "./worker.ts";

export type Rules = Pick<Order, "rule" | "relaxation">;

const LABELS: Record<Report["status"] | "ready", string> = {
  ready: "Ready",
  running: "Searching…",
  optimal: "Proven optimal",
  infeasible: "Infeasible",
  unbounded: "Unbounded",
  unproven: "Unproven",
  interrupted: "Stopped",
  time_limit: "Out of time",
  iteration_limit: "Out of iterations",
  memory_limit: "Out of memory",
  failed: "Refused",
};
const PHASES: Record<string, string> = { presolve: "Presolving…", root: "Bounding the root…" };
const MOST_VARIABLES_SHOWN = 200;
const FIRST_SOURCE = `// Any plugin. Ctrl+Enter runs it.
{
  name: "golden",
  branch({ lower, upper, weights }) {
    const width = (j) => upper[j] - lower[j];
    const scores = weights.map((w, j) => w * width(j));
    const index = scores.indexOf(Math.max(...scores));
    return { index, at: lower[index] + 0.382 * width(index) };
  },
}`;
const NOT_LOADED = "The solver did not load. Is `deno task playground` still running?";
const SILENT =
  `Your rule did not return within ${PATIENCE_MS / 1000} s, so the search was ended. ` +
  "Look for an endless loop.";

export class Lane {
  readonly colour: string;
  samples: Sample[] = [];
  running = false;
  readonly #card: HTMLElement;
  readonly #onChange: () => void;
  readonly #watchdog = new Watchdog(() => this.#fail(SILENT));
  #worker?: Worker;
  /** Whether the worker has been given a typed rule. */
  #isTyped = false;
  #report?: Report;
  /** The latest figures. Those from before the first iteration have no place on the charts. */
  #latest?: Sample;
  #names: readonly string[] = [];
  #map?: BoxMap;

  constructor(card: HTMLElement, onChange: () => void) {
    card.append(find<HTMLTemplateElement>("#lane").content.cloneNode(true));
    find(".letter", card).textContent = card.id.toUpperCase();
    new ResizeObserver(onChange).observe(card);
    this.colour = colourOf(card);
    this.#card = card;
    this.#onChange = onChange;
    this.#field("source").value = FIRST_SOURCE;
  }

  choose({ rule, relaxation }: Rules): void {
    // A typed rule stays, so that it can be tried on one problem after another.
    if (this.#field("rule").value !== "typed") this.#field("rule").value = rule;
    this.#field("relaxation").value = relaxation;
  }

  /** Drops the search, even one that is running, and shows a problem that is not yet solved. */
  reset(names: readonly string[], backdrop: Backdrop | undefined): void {
    if (this.running) this.#dropWorker();
    [this.samples, this.running, this.#report, this.#names] = [[], false, undefined, names];
    this.#latest = undefined;
    this.#map = backdrop && new BoxMap(find("canvas", this.#card), backdrop);
    this.#onChange();
  }

  start(order: Omit<Order, keyof Rules | "source" | "wantsCuts">): void {
    const rules = { rule: this.#field("rule").value, relaxation: this.#field("relaxation").value };
    const source = this.#field("source").value;
    this.running = true;
    this.#isTyped = rules.rule === "typed";
    this.#worker ??= this.#newWorker();
    this.#worker.postMessage({ ...order, ...rules, source, wantsCuts: this.#map !== undefined });
  }

  stop(): void {
    this.#worker?.postMessage("stop");
  }

  draw(): void {
    const report = this.#report;
    const last = this.#latest;
    const status = report?.status ?? (this.running ? "running" : "ready");
    const figures = {
      status: (this.running && PHASES[report?.phase ?? ""]) || LABELS[status],
      value: last?.value?.toPrecision(8),
      bound: last?.bound?.toPrecision(8),
      gap: last?.gap === 0 ? "0" : last?.gap?.toExponential(1),
      iterations: last?.iteration.toLocaleString("en"),
      open: last && report?.open.toLocaleString("en"),
      time: last && report && `${Math.ceil(report.solvingMs).toLocaleString("en")} ms`,
    };
    for (const [name, text = "–"] of Object.entries(figures)) {
      if (this.#field(name).value !== text) this.#field(name).value = text;
    }
    this.#card.dataset.status = status;
    this.#field("source").hidden = this.#field("rule").value !== "typed";
    find(".fault", this.#card).textContent = report?.fault ?? "";
    find(".point", this.#card).replaceChildren(...this.#pointRows(report?.x ?? []));
    find(".map", this.#card).hidden = !this.#map;
    this.#map?.draw(report?.x ?? null, this.running);
  }

  /** Of many variables, only those that are not 0. */
  #pointRows(x: number[]): HTMLElement[] {
    const listed = [...x.keys()].filter((j) => x.length <= 6 || x[j] !== 0);
    const shown = listed.slice(0, MOST_VARIABLES_SHOWN);
    const rows = shown.map((j) => [this.#names[j], short(x[j], 6)]);
    if (shown.length < x.length) {
      rows.push([`${x.length - shown.length} others`, shown.length < listed.length ? "…" : "0"]);
    }
    return rows.flatMap(([name, value]) => [element("dt", name), element("dd", value)]);
  }

  #field(name: string): HTMLSelectElement | HTMLOutputElement | HTMLTextAreaElement {
    return find(`[name="${name}"]`, this.#card);
  }

  #newWorker(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Report | "alive">) => {
      if (worker !== this.#worker) return;
      if (this.#isTyped) this.#watchdog.feed();
      if (data !== "alive") this.#take(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.#worker) this.#fail(event.message || NOT_LOADED);
    };
    return worker;
  }

  /** Ends a search whose worker cannot, and keeps what it last reported. */
  #fail(fault: string): void {
    const { x = null, open = 0, solvingMs = 0 } = this.#report ?? {};
    this.#dropWorker();
    this.#take({ status: "failed", fault, samples: [], cuts: [], x, open, solvingMs });
  }

  #dropWorker(): void {
    this.#watchdog.stop();
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #take(report: Report): void {
    for (const sample of report.samples) {
      if (sample.iteration === this.samples.at(-1)?.iteration) this.samples.pop();
      if (sample.iteration > 0) this.samples.push(sample);
      this.#latest = sample;
    }
    this.#map?.add(report.cuts);
    this.#report = report;
    this.running = report.status === "running";
    // A typed rule may have left anything behind in its worker.
    if (this.#isTyped && !this.running) this.#dropWorker();
    this.#onChange();
  }
}
