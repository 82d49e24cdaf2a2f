// The screen of the straight lines, whose windows are dragged.

import { rangeOf } from "./axis.js";
import { h } from "./dom.js";
import { box } from "./forms.js";
import { band, BLUE, flag, glyph, INK, markers, stroke } from "./look.js";
import { button, choice, estimateList, findings, hint, nothing, screen, section, table } from "./parts.js";
import { Plot } from "./plot.js";
import { ask, edit, redraw, show, store } from "./store.js";

/** @typedef {import("./plot.js").Frame} Frame */

const DECADES = 3; // that a log axis of values shows at most
const GRIP = 10; // pixels within which a drag takes hold of an edge

const plot = new Plot("A straight line. Its window can be typed beside it.");
const view = { title: "" };

/**
 * The plot as the drag found it, which holds still under the hand, and the window's times by now.
 * @type {{ line: Line, timeline: Timeline, serial: number, window?: Pair } | null}
 */
let drag = null;

export function linesScreen() {
  const suited = ask("methods", { test: store.test });
  if (!suited.data) return nothing(suited.error);
  const { methods, unit } = suited.data;
  const method = methods.find(({ title }) => title === view.title) ?? methods[0];
  const subject = { test: store.test, method: method.name };
  const { data, error } = ask("line", subject, drag?.serial === store.state.serial ? { window: drag.window } : {});
  const ends = Object.entries(method.window).map(([name, text]) =>
    box(
      {
        key: `classic.${method.name}.${name}`,
        label: name === "at" ? "At" : name === "to" ? "To" : "From",
        text,
        commit: (text, from) => edit("set_window_end", "the window", { ...subject, name, text }, from),
      },
      { unit },
      [error],
    )
  );
  return screen([
    h(
      "div.toolbar",
      {},
      choice("Method", methods.map(({ title }) => title), method.title, (title) => show(view, { title })),
      h("span.gap"),
      plot.zoom && button("Show all", () => plot.zoomTo(null)),
    ),
    data ? plot.show(picture(data, subject)) : h("div.nothing"),
    h(
      "div.legend",
      {},
      data?.traces.map(({ name }, number) => h("span.key", {}, glyph(number), name)),
      hint("Filled marks are in the window."),
    ),
    findings([error, ...data?.findings ?? []]),
  ], [
    h("div", { class: error && "stale" }, section(method.title, data && estimateList(data.estimates))),
    section(
      "Window",
      hint(data && !error && `${data.window}. `, data?.timeline && "Drag its edges, or drag across other readings."),
      ends,
      h("div.row", {}, button("Let the method choose", () => edit("set_window", "the window", subject))),
    ),
    data?.tables.map((data) => table(data)),
  ]);
}

/** In pixels. @param {Timeline} timeline @param {Frame} frame @returns {Pair} */
function edgesOf({ x, used }, frame) {
  const pixels = x.filter((_, index) => used[index]).map((value) => frame.x.pixel(value));
  return [Math.min(...pixels), Math.max(...pixels)];
}

/**
 * Between two pixels. An edge that is held moves alone; elsewhere a drag marks out a new window.
 * @param {import("./plot.js").Gesture} gesture @param {Pair} edges @returns {Pair}
 */
function draggedEdges({ from, to }, [left, right]) {
  const isNearer = Math.abs(from.x - left) < Math.abs(from.x - right);
  const fixed = Math.abs(from.x - (isNearer ? left : right)) > GRIP ? from.x : isNearer ? right : left;
  return [Math.min(fixed, to.x), Math.max(fixed, to.x)];
}

/** @param {Line} line @param {Arguments} subject @returns {import("./plot.js").Picture} */
function picture(line, subject) {
  const { timeline } = line;
  const axis = (/** @type {"x" | "y"} */ name) => {
    const { traces, [name]: { label, is_logarithmic: isLog } } = drag?.line ?? line;
    return {
      label,
      isLog,
      range: rangeOf(traces.flatMap((trace) => trace.readings[name]), isLog, name === "y" ? DECADES : undefined),
    };
  };
  /** @type {(trace: LineTrace, isUsed: boolean) => Points} */
  const part = ({ readings: { x, y }, used }, isUsed) => ({
    x,
    y: y.map((value, index) => used[index] === isUsed ? value : null),
  });
  return {
    subject: JSON.stringify([subject, axis("x").label]),
    x: axis("x"),
    y: axis("y"),
    source: [line],
    traces: () =>
      line.traces.flatMap((
        trace,
        number,
      ) => [markers(part(trace, false), number), markers(part(trace, true), number, { isFilled: true })]),
    paint(pen, frame) {
      if (timeline) {
        const [left, right] = plot.gesture && drag
          ? draggedEdges(plot.gesture, edgesOf(drag.timeline, frame))
          : edgesOf(timeline, frame);
        band(pen, left, right, BLUE);
        for (const edge of [left, right]) flag(pen, edge, "↔", BLUE);
      }
      for (const { line: points } of line.traces) {
        if (timeline) stroke(pen, frame, extended(points, frame), INK, 1, [2, 4]);
        stroke(pen, frame, points, INK, 1.8);
      }
    },
    cursor: timeline ? "col-resize" : "default",
    onDrag(gesture, frame) {
      if (!timeline) return;
      drag ??= { line, timeline, serial: store.state.serial };
      const { x, times } = drag.timeline;
      const [left, right] = draggedEdges(gesture, edgesOf(drag.timeline, frame));
      const within = times.filter((_, index) => left <= frame.x.pixel(x[index]) && frame.x.pixel(x[index]) <= right);
      if (within.length) drag.window = [Math.min(...within), Math.max(...within)];
    },
    async onDrop() {
      if (drag?.window) await edit("set_window", "the window", { ...subject, window: drag.window });
      drag = null;
      redraw();
    },
  };
}

/** A straight line, from one side of the plot to the other. @param {Points} points @param {Frame} frame @returns {Points} */
function extended({ x, y }, frame) {
  const [x0, x1] = [x[0], x[x.length - 1]].map((value) => frame.x.pixel(value));
  const [y0, y1] = [y[0], y[y.length - 1]].map((value) => frame.y.pixel(value));
  const sides = frame.x.pixels;
  return {
    x: sides.map((side) => frame.x.value(side)),
    y: sides.map((side) => frame.y.value(y0 + (y1 - y0) * (side - x0) / (x1 - x0))),
  };
}
