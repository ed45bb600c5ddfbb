/** Draws the boxes of a search over the objective's heat map. */
import { colourOf, short } from "./dom.ts";
import type { Cut, Plane, Point } from "./geometry.ts";

/** From the best value to the worst. */
const RAMP = [[253, 246, 200], [178, 226, 184], [84, 184, 190], [48, 122, 176], [43, 58, 122]];
/** Where a sum constraint fails, or a denominator is zero. */
const INFEASIBLE = [125, 136, 153, 60];
const BANDS = 20;
const HEAT_PIXELS = 480;
/** The map is drawn on a square of this side, and scaled to its canvas. */
const SIDE = 320;
/** The region's place on that square, which leaves room for the labels. */
const FRAME = { left: 26, top: 7, size: 287 };

export const RAMP_CSS = `linear-gradient(to left, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;

function shade(share: number): number[] {
  const place = share * (RAMP.length - 1);
  const k = Math.min(Math.floor(place), RAMP.length - 2);
  return [...RAMP[k].map((v, i) => v + (place - k) * (RAMP[k + 1][i] - v)), 255];
}

/** What the two lanes' maps share: the ranges of the axes, and the heat. */
export class Backdrop {
  readonly ranges: Point[];
  readonly heat: OffscreenCanvas = new OffscreenCanvas(HEAT_PIXELS, HEAT_PIXELS);

  constructor(readonly plane: Plane, readonly names: readonly string[]) {
    this.ranges = [0, 1].map((j) => {
      const values = plane.region.map((corner) => corner[j]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      return high > low ? [low, high] : [low - 1, high + 1];
    });
    this.#paint();
  }

  /** Bands by rank, thinner towards the best, so that the contours show whatever the values are. */
  #paint(): void {
    const [[left, right], [bottom, top]] = this.ranges;
    const pointOf = (pixel: number): Point => [
      left + (right - left) * (pixel % HEAT_PIXELS + 0.5) / HEAT_PIXELS,
      top - (top - bottom) * (Math.floor(pixel / HEAT_PIXELS) + 0.5) / HEAT_PIXELS,
    ];
    const [across, up] = [(right - left) / HEAT_PIXELS, (top - bottom) / HEAT_PIXELS];
    const costs = new Float64Array(HEAT_PIXELS ** 2).map((_, k) => {
      const [x, y] = pointOf(k);
      const around: Point[] = [[x - across, y], [x + across, y], [x, y - up], [x, y + up]];
      return this.plane.allows(around) ? this.plane.cost([x, y]) : NaN;
    });
    const ranked = costs.filter((cost, k) =>
      k % 7 === 0 && !Number.isNaN(cost) && this.plane.contains(pointOf(k))
    ).sort();
    const bands = Array.from({ length: BANDS }, (_, k) => ({
      top: ranked[Math.floor(((k + 1) / BANDS) ** 1.6 * ranked.length)] ?? Infinity,
      colour: shade(k / (BANDS - 1)),
    }));
    const image = new ImageData(HEAT_PIXELS, HEAT_PIXELS);
    costs.forEach((cost, k) => {
      const band = bands.find(({ top }) => cost <= top) ?? bands[BANDS - 1];
      image.data.set(Number.isNaN(cost) ? INFEASIBLE : band.colour, 4 * k);
    });
    this.heat.getContext("2d")!.putImageData(image, 0, 0);
  }
}

export class BoxMap {
  readonly #canvas: HTMLCanvasElement;
  readonly #backdrop: Backdrop;
  readonly #boxes = new Path2D();
  #latest: Point[][] = [];

  constructor(canvas: HTMLCanvasElement, backdrop: Backdrop) {
    this.#canvas = canvas;
    this.#backdrop = backdrop;
  }

  add(cuts: Cut[]): void {
    for (const cut of cuts) {
      this.#latest = this.#backdrop.plane.halves(cut);
      this.#boxes.addPath(this.#outline(this.#latest));
    }
  }

  draw(best: number[] | null, running: boolean): void {
    const canvas = this.#canvas;
    canvas.width = canvas.height = Math.round(canvas.clientWidth * devicePixelRatio);
    const pen = canvas.getContext("2d")!;
    const colour = colourOf(canvas);
    pen.scale(canvas.width / SIDE, canvas.width / SIDE);
    this.#label(pen);

    const region = this.#outline([this.#backdrop.plane.region]);
    pen.save();
    pen.clip(region);
    pen.drawImage(this.#backdrop.heat, FRAME.left, FRAME.top, FRAME.size, FRAME.size);
    pen.restore();
    pen.strokeStyle = pen.fillStyle;
    pen.stroke(region);
    pen.lineWidth = 0.6;
    pen.strokeStyle = "#0b1530a0";
    pen.stroke(this.#boxes);

    pen.lineWidth = 2;
    pen.strokeStyle = pen.fillStyle = colour;
    if (running) pen.stroke(this.#outline(this.#latest));
    if (!best) return;
    pen.beginPath();
    pen.arc(...this.#placed(best as Point), 4.5, 0, 2 * Math.PI);
    pen.strokeStyle = "#fff";
    pen.lineWidth = 3;
    pen.stroke();
    pen.fill();
  }

  /** Writes each variable's name between the ends of its range. */
  #label(pen: CanvasRenderingContext2D): void {
    const { ranges, names } = this.#backdrop;
    pen.font = "11px system-ui, sans-serif";
    pen.fillStyle = getComputedStyle(this.#canvas).color;
    ranges.forEach(([low, high], j) => {
      pen.save();
      pen.translate(FRAME.left, FRAME.top + FRAME.size);
      pen.rotate(-j * Math.PI / 2);
      const texts = [short(low, 3), names[j], short(high, 3)];
      (["left", "center", "right"] as const).forEach((align, k) => {
        pen.textAlign = align;
        pen.fillText(texts[k], k * FRAME.size / 2, j === 0 ? 17 : -9, FRAME.size / 2);
      });
      pen.restore();
    });
  }

  #placed([x, y]: Point): Point {
    const [[left, right], [bottom, top]] = this.#backdrop.ranges;
    return [
      FRAME.left + FRAME.size * (x - left) / (right - left),
      FRAME.top + FRAME.size * (top - y) / (top - bottom),
    ];
  }

  #outline(polygons: Point[][]): Path2D {
    const path = new Path2D();
    for (const polygon of polygons) {
      polygon.forEach((corner, k) => path[k === 0 ? "moveTo" : "lineTo"](...this.#placed(corner)));
      path.closePath();
    }
    return path;
  }
}
