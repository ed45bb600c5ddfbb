/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

export function find<Found extends HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  return within.querySelector<Found>(selector)!;
}

/** An element that holds this text. No text is ever written to the page as HTML. */
export function element(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** The colour of the lane that an element lies in. */
export function colourOf(inLane: HTMLElement): string {
  return getComputedStyle(inLane).getPropertyValue("--lane");
}

/** A number to so many significant digits, with no trailing zeros. */
export function short(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e9) ? rounded.toExponential() : String(rounded);
}
