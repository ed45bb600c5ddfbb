/** The frame and the lettering of a plot. */

const STYLE = `
text { font: 12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #57606a; dominant-baseline: central }
.title { font-size: 18px }
.title, .strong { font-weight: 600; fill: #1f2328 }
.end { text-anchor: end }
.middle { text-anchor: middle }
.grid { stroke: #dfe3e8 }`;

export interface Frame {
  width: number;
  height: number;
  /** What a screen reader says of the plot. */
  title: string;
  /** More CSS. */
  style?: string;
}

function escaped(content: string): string {
  return content.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export function text(x: number, y: number, content: string, style: string = ""): string {
  return `<text x="${x}" y="${y}"${style && ` class="${style}"`}>${escaped(content)}</text>`;
}

/** A whole document. Its background is opaque, for dark pages. */
export function svg({ width, height, title, style = "" }: Frame, body: readonly string[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${escaped(title)}</title>`,
    `<style>${STYLE}${style}\n</style>`,
    `<rect width="${width}" height="${height}" rx="8" fill="#fff"/>`,
    ...body,
    "</svg>\n",
  ].join("\n");
}
