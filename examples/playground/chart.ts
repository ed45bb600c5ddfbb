/** The live charts: one set of lines for each lane, over a logarithmic axis of iterations. */
import uPlot from "npm:uplot@1.6.32";
import { short } from "./dom.ts";
import type { Sample } from "./worker.ts";

const INK = "#7d8899";
const GRID = { stroke: "#7d889928", width: 1 };

type Figure = "value" | "bound" | "gap";

export class Chart {
  readonly #plot: uPlot;
  readonly #figures: Figure[];

  constructor(holder: HTMLElement, figures: Figure[], colours: string[]) {
    const logarithmic = figures.includes("gap");
    const axis = {
      stroke: INK,
      grid: GRID,
      ticks: { show: false },
      font: "11px system-ui, sans-serif",
    };
    const labelled = (digits: number) => (_: unknown, ticks: (number | null)[]) =>
      ticks.map((tick) => tick === null ? "" : short(tick, digits));
    const lines = colours.flatMap((stroke) =>
      figures.map((figure) => ({
        stroke,
        width: 2,
        dash: figure === "bound" ? [6 * devicePixelRatio, 3 * devicePixelRatio] : undefined,
        points: { show: (plot: uPlot) => plot.data[0].length < 12, size: 6, fill: stroke },
      }))
    );
    this.#figures = figures;
    this.#plot = new uPlot(
      {
        width: 0,
        height: 0,
        padding: [8, 16, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: {
          x: { time: false, distr: 3, range: (_, __, last) => [1, Math.max(10, last * 1.1)] },
          y: { distr: logarithmic ? 3 : 1 },
        },
        axes: [
          {
            ...axis,
            size: 40,
            label: "iteration",
            labelSize: 0,
            labelGap: -14,
            labelFont: axis.font,
            splits: decades,
            filter: (_, ticks) => ticks,
            values: labelled(1),
          },
          {
            ...axis,
            size: 56,
            values: labelled(7),
            ...logarithmic && { splits: decades, filter: (_, ticks) => ticks },
          },
        ],
        series: [{}, ...lines],
      },
      undefined,
      holder,
    );
    const fit = (): void =>
      this.#plot.setSize({ width: holder.clientWidth, height: holder.clientHeight });
    new ResizeObserver(fit).observe(holder);
  }

  show(lanes: Sample[][]): void {
    const tables = lanes.map((samples): uPlot.AlignedData => [
      samples.map(({ iteration }) => iteration),
      // A gap of 0 has no place on a logarithmic axis.
      ...this.#figures.map((figure) =>
        samples.map((one) => figure === "gap" ? one.gap || null : one[figure])
      ),
    ]);
    this.#plot.setData(uPlot.join(tables));
  }
}

/** The powers of ten in a range; of many, every second or third. */
function decades(_plot: unknown, _axis: number, low: number, high: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
  const stride = Math.ceil((last - first + 1) / 9);
  return Array.from({ length: (last - first) / stride + 1 }, (_, k) => 10 ** (first + k * stride));
}
