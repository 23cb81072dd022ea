/** A plot as a file: on white and at one width, whatever the theme and the screen. */

import { download, fileName } from "../export/download.js";
import { draw } from "./draw.js";
import { fixColours } from "./palette.js";
import { withResolution } from "./png.js";
import { svg } from "./svg.js";

/** @import {Plot} from "../types.js" */

const PAPER_WIDTH = 656;
const BORDER = 12;
const CSS_DOTS_PER_INCH = 96;
const PNG_SCALE = 4;
/** Safari gives a blank image from a larger canvas. */
const MOST_PNG_PIXELS = 16_000_000;
/** XML cannot hold these at all, even escaped. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** @param {Plot} plot */
export function drawOnPaper(plot) {
  const drawing = draw(plot, PAPER_WIDTH);
  fixColours(drawing);
  return drawing;
}

/** @param {Plot} plot */
export function downloadSvg(plot) {
  download(fileName(plot.title, "svg"), standalone(plot).markup, "image/svg+xml");
}

/** @param {Plot} plot */
export async function downloadPng(plot) {
  const { markup, width, height } = standalone(plot);
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([markup], { type: "image/svg+xml" }));
  await image.decode();
  const scale = Math.min(PNG_SCALE, Math.sqrt(MOST_PNG_PIXELS / (width * height)));
  const canvas = document.createElement("canvas");
  canvas.width = Math.floor(width * scale);
  canvas.height = Math.floor(height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  /** @type {Blob | null} */
  const png = await new Promise((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error("The browser could not make so large a picture; try SVG.");
  download(
    fileName(plot.title, "png"),
    withResolution(png, CSS_DOTS_PER_INCH * scale),
    "image/png",
  );
}

/** @param {Plot} plot */
function standalone(plot) {
  const drawing = drawOnPaper(plot);
  const width = drawing.viewBox.baseVal.width + 2 * BORDER;
  const height = drawing.viewBox.baseVal.height + 2 * BORDER;
  drawing.setAttribute("width", String(width));
  drawing.setAttribute("height", String(height));
  drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
  drawing.replaceChildren(
    svg("title", {}, [plot.title]),
    svg("desc", {}, [plot.caption]),
    svg("rect", { width, height, fill: "#ffffff" }),
    svg("g", { transform: `translate(${BORDER},${BORDER})` }, [...drawing.children]),
  );
  const markup = new XMLSerializer().serializeToString(drawing).replace(NOT_XML, "\ufffd");
  return { markup: `<?xml version="1.0" encoding="UTF-8"?>\n${markup}\n`, width, height };
}
