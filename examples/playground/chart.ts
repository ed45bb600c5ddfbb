/** The live charts: one set of lines for each lane, over a logarithmic axis of iterations. */
import uPlot from "npm:uplot@1.6.32";
import { short } from "./dom.ts";
import type { Sample } from "./worker.ts";

type Figure = "value" | "bound" | "gap";

const FONT = "11px system-ui, sans-serif";
const LOGARITHMIC = 3;
const MOST_TICKS = 9;
/** A share of the values' size. Ticks much closer than this would read the same, or round to one. */
const NARROWEST = 1e-5;

const AXIS: uPlot.Axis = {
  stroke: "#7d8899",
  font: FONT,
  grid: { stroke: "#7d889928", width: 1 },
  ticks: { show: false },
  values: (_, ticks) => ticks.map((tick) => short(tick, 7)),
};
const LOGARITHMIC_AXIS: uPlot.Axis = {
  ...AXIS,
  splits: (_plot, _axis, low, high) => roundNumbers(low, high),
  filter: (_, ticks) => ticks,
};

/** 1, 2, 5, 10 and so on within a range; of too many, only powers of ten. */
function roundNumbers(low: number, high: number): number[] {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.log10(high) - first + 1 }, (_, k) => first + k);
  const ticks = (exponents: number[], digits: number[]): number[] =>
    exponents.flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)))
      .filter((tick) => tick >= low && tick <= high);
  const fine = ticks(decades, [1, 2, 5]);
  const stride = Math.ceil(decades.length / MOST_TICKS);
  return fine.length <= MOST_TICKS ? fine : ticks(decades.filter((e) => e % stride === 0), [1]);
}

/** The axis for values in this range, whose ends may differ by rounding alone. */
function padded(low: number | null, high: number | null): uPlot.Range.MinMax {
  if (low === null || high === null) return [null, null];
  const margin = Math.max(NARROWEST * Math.max(-low, high) - (high - low), 0) / 2;
  return uPlot.rangeNum(low - margin, high + margin, 0.1, true);
}

/** The first lane's lines are wider, so that they show where the second's lie on top of them. */
function line(figure: Figure, stroke: string, lane: number): uPlot.Series {
  const tip = (plot: uPlot, series: number): number[] =>
    [(plot.data[series] as unknown[]).findLastIndex(Number.isFinite)].filter((k) => k >= 0);
  return {
    stroke,
    width: lane === 0 ? 3 : 1.75,
    dash: figure === "bound" ? [6 * devicePixelRatio, 3 * devicePixelRatio] : undefined,
    points: { show: false, filter: tip, size: lane === 0 ? 10 : 7, width: 0, fill: stroke },
  };
}

export class Chart {
  readonly #plot: uPlot;
  readonly #figures: Figure[];

  constructor(holder: HTMLElement, figures: Figure[], colours: string[]) {
    const ofGaps = figures.includes("gap");
    const title = { label: "iteration", labelSize: 0, labelGap: -14, labelFont: FONT };
    const options: uPlot.Options = {
      width: 0,
      height: 0,
      padding: [8, 16, 0, 4],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: {
          time: false,
          distr: LOGARITHMIC,
          range: (_, __, last) => [1, Math.max(10, last * 1.1)],
        },
        y: ofGaps ? { distr: LOGARITHMIC } : { range: (_, low, high) => padded(low, high) },
      },
      axes: [{ ...LOGARITHMIC_AXIS, ...title, size: 40 }, {
        ...ofGaps ? LOGARITHMIC_AXIS : AXIS,
        size: 60,
      }],
      series: [
        {},
        ...colours.flatMap((colour, lane) => figures.map((one) => line(one, colour, lane))),
      ],
    };
    this.#figures = figures;
    this.#plot = new uPlot(options, undefined, holder);
    new ResizeObserver(() => {
      this.#plot.setSize({ width: holder.clientWidth, height: holder.clientHeight });
    }).observe(holder);
  }

  show(lanes: Sample[][]): void {
    // A gap of 0 has no place on a logarithmic axis.
    const read = (sample: Sample, figure: Figure): number | null =>
      figure === "gap" ? sample.gap || null : sample[figure];
    this.#plot.setData(uPlot.join(lanes.map((samples) => [
      samples.map(({ iteration }) => iteration),
      ...this.#figures.map((figure) => samples.map((sample) => read(sample, figure))),
    ])));
  }
}
