// How plots look. The colours and shapes are those of the printed figures in wellcalc/output/figures.py.

import { h } from "./dom.js";

/** @typedef {{ label: string, isLog: boolean, range: Pair, origin?: number | null }} AxisLook `origin` is the clock, in ms, at 0 s. */
/** @typedef {import("./plot.js").Frame} Frame */

// After Okabe and Ito, whose colours stay apart for the colour-blind. Series differ in shape too.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
const SHAPES = ["circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon"];
const GLYPHS = "○□◇△▽⬠";
const CROWDED = 150; // readings, from which their marks are small
const GAP = 12; // pixels above the strip

export const [BLUE, RED, GREEN] = COLOURS;
export const INK = "#1b2733", GREY = "#aab2ba";
export const MARGIN = { l: 84, r: 20, t: 12, b: 50 };
const FONT = '"Segoe UI", -apple-system, Inter, Roboto, "Noto Sans", "Liberation Sans", sans-serif';

/** @param {number} number */
export const colour = (number) => COLOURS[number % COLOURS.length];

/** Among a logger's crowded readings, a line of their own colour would be lost. @param {number} number @param {number} count */
export const lineColour = (number, count) => (count < CROWDED ? colour(number) : INK);

/** @param {number} number */
export const glyph = (number) => h(`span.glyph.series-${number % COLOURS.length}`, {}, GLYPHS[number % GLYPHS.length]);

/** @param {number} height */
export const stripHeight = (height) => Math.round(0.2 * height);

/** @param {Points} points @param {number} number Of the series. @param {{ color?: string, symbol?: string, isFilled?: boolean, size?: number }} look */
export function markers(points, number, { color = colour(number), symbol, isFilled, size } = {}) {
  const shape = symbol ?? SHAPES[number % SHAPES.length];
  const isCrowded = points.x.length >= CROWDED;
  return {
    ...points,
    type: "scatter",
    mode: "markers",
    marker: {
      color,
      symbol: isFilled ? shape : `${shape}-open`,
      size: size ?? (isCrowded ? 4.5 : 7),
      line: { width: isFilled ? 0 : isCrowded ? 0.8 : 1.1 },
    },
  };
}

/** @param {number} origin @param {number | null} seconds */
export const clock = (origin, seconds) => new Date(origin + 1000 * (seconds ?? 0)).toISOString().slice(0, -1);

/** At each power of ten, and at 2 and 5 too if those are few. @param {Pair} range In decades. */
function logTicks([from, to]) {
  const stride = Math.ceil((to - from) / 12);
  const powers = Array.from({ length: (to - from) / stride + 3 }, (_, index) => Math.floor(from) + stride * index);
  const ticks = powers.flatMap((power) => (to - from < 2 ? [1, 2, 5] : [1]).map((digit) => ({ digit, power })));
  return {
    tickvals: ticks.map(({ digit, power }) => digit * 10 ** power),
    ticktext: ticks.map(({ digit, power }) =>
      -4 < power && power < 5
        ? String(Number(`${digit}e${power}`))
        : `${digit > 1 ? `${digit} × ` : ""}10<sup>${power}</sup>`
    ),
  };
}

/** @param {AxisLook} look */
function axisOf({ label, isLog, range, origin }) {
  const isDated = typeof origin === "number";
  const decades = Math.abs(range[1] - range[0]);
  return {
    type: isDated ? "date" : isLog ? "log" : "linear",
    range: isDated ? range.map((seconds) => clock(origin, seconds)) : [...range],
    title: { text: label.replaceAll("&", "&amp;").replaceAll("<", "&lt;"), standoff: 10 }, // Plotly reads tags
    ...(isLog && decades > 0.9 ? logTicks(range) : {}),
    exponentformat: "power",
    minexponent: 4,
    gridcolor: "#e3e7eb",
    minor: { showgrid: isLog && decades < 9, gridcolor: "#f3f5f7", dtick: isLog ? "D1" : undefined },
    linecolor: "#8a949e",
    tickcolor: "#8a949e",
    ticks: "outside",
    ticklen: 4,
    mirror: true,
    showline: true,
    zeroline: false,
  };
}

/** @param {AxisLook} x @param {AxisLook} y @param {AxisLook | undefined} strip @param {number} height */
export function layoutOf(x, y, strip, height) {
  const plain = {
    margin: { ...MARGIN, autoexpand: false },
    showlegend: false,
    font: { family: FONT, size: 12, color: INK },
  };
  if (!strip) return { ...plain, xaxis: axisOf(x), yaxis: axisOf(y) };
  const inner = height - MARGIN.t - MARGIN.b;
  return {
    ...plain,
    xaxis: { ...axisOf({ ...x, label: "" }), showticklabels: false },
    yaxis: { ...axisOf(y), domain: [stripHeight(height) / inner, 1] },
    xaxis2: { ...axisOf(x), anchor: "y2" },
    yaxis2: {
      ...axisOf(strip),
      anchor: "x2",
      domain: [0, (stripHeight(height) - GAP) / inner],
      nticks: 4,
      zeroline: true,
    },
  };
}

/** A line, with a gap wherever the axes cannot show it. @param {CanvasRenderingContext2D} pen @param {Frame} frame @param {Points} points @param {string} color @param {number} width @param {number[]} dashes */
export function stroke(pen, frame, points, color, width, dashes = []) {
  Object.assign(pen, { strokeStyle: color, lineWidth: width, lineJoin: "bevel" }).setLineDash(dashes);
  pen.beginPath();
  let isDown = false;
  points.x.forEach((value, index) => {
    const x = frame.x.pixel(value), y = frame.y.pixel(points.y[index]);
    if (isDown) pen.lineTo(x, y);
    else pen.moveTo(x, y);
    isDown = Number.isFinite(x + y);
  });
  pen.stroke();
}

/** A shaded span between two pixels. @param {CanvasRenderingContext2D} pen @param {number} from @param {number} to @param {string} color */
export function band(pen, from, to, color) {
  Object.assign(pen, { fillStyle: color, globalAlpha: 0.1 }).fillRect(from, 0, to - from || 2, pen.canvas.height);
  pen.globalAlpha = 1;
}

/** An upright line with its name. @param {CanvasRenderingContext2D} pen @param {number} x @param {string} name @param {string} color @param {number} row Of names, from the top. */
export function flag(pen, x, name, color, row = 0) {
  Object.assign(pen, { fillStyle: color, font: `600 12px ${FONT}` }).fillRect(x - 0.75, 0, 1.5, pen.canvas.height);
  const width = pen.measureText(name).width + 10, top = MARGIN.t + 4 + 22 * row;
  const left = x + width > pen.canvas.width / devicePixelRatio - MARGIN.r ? x - width : x;
  if (name) pen.fillRect(left, top, width, 18);
  Object.assign(pen, { fillStyle: "#fff" }).fillText(name, left + 5, top + 13);
}
