// The screen of one record: the whole file, its marks, and each correction.

import { rangeOf } from "./axis.js";
import { h } from "./dom.js";
import { fieldsOf, formCalled } from "./forms.js";
import { band, BLUE, clock, flag, GREEN, GREY, INK, markers, RED, stroke } from "./look.js";
import { button, choice, findings, hint, nothing, screen, section, select } from "./parts.js";
import { Plot } from "./plot.js";
import { sheetView } from "./sheet.js";
import { ask, edit, show, store } from "./store.js";

/** @type {Record<string, string>} */
const TOOLS = {
  zoom: "Drag across a stretch to zoom, or turn the wheel. Shift and drag to pan.",
  start: "Click the reading at which the test began. Zoom in first to be exact.",
  stop: "Click the reading at which the pump stopped.",
  end: "Click the last reading that should count.",
  static: "Drag across readings of the level at rest.",
  "strike out": "Click a bad reading, or drag across a stretch.",
};
const MOST_DOTTED = 400; // readings in view, up to which each has a dot

const plot = new Plot("The record. Plus and minus zoom, the arrows pan, and 0 shows it all.");
const view = { series: "", tool: "zoom", stage: 0, as: "plot" };

/** The one that a finding is about. @param {Outline} outline @param {Finding} finding */
export function showRecordOf(outline, { marks }) {
  const records = outline.tests.flatMap((test) => test.records);
  view.series = records.find(({ form }) => marks.some((key) => key.startsWith(`${form}.`)))?.series ?? view.series;
}

/** @param {Outline} outline */
export function recordScreen(outline) {
  const records = outline.tests.find((test) => test.name === store.test)?.records ?? [];
  const chosen = records.find(({ series }) => series === view.series) ?? records[0];
  if (!chosen) return nothing(store.state.error ?? ask("readiness", { test: store.test }).error);
  const subject = { test: store.test, series: chosen.series };
  const { data, error } = ask("record", subject);
  const form = formCalled(outline, chosen.form);
  const file = form?.values.file;
  const found = error ? [error] : data?.findings ?? [];
  const showsTable = file && (view.as === "table" || (error && !data));
  const tools = Object.keys(TOOLS).filter((tool) => tool !== "stop" || data?.has_pump);
  return screen([
    h(
      "div.toolbar",
      {},
      select(
        "Record",
        records.map(({ series, name }) => [series, name]),
        chosen.series,
        (series) => show(view, { series })(),
      ),
      file && choice("Shown as", ["plot", "table"], showsTable ? "table" : "plot", (as) => show(view, { as })),
      h("span.gap"),
      !showsTable && choice("Tool", tools, view.tool, (tool) => show(view, { tool })),
    ),
    showsTable ? sheetView(outline, file, chosen) : data ? plotted(data, subject) : nothing(error),
    findings(found),
  ], [
    data && data.events.length > 0 ? slugs(data, subject) : null,
    section(
      "Test",
      fieldsOf(outline, formCalled(outline, data?.test_form ?? "test"), found, [
        "start",
        data?.has_pump === false ? "displacement" : "duration",
      ]),
    ),
    section("Readings", fieldsOf(outline, form, found)),
    data && data.struck.length > 0
      ? section(
        "Struck out",
        h(
          "ul.plain",
          {},
          data.struck.map((text, number) =>
            h(
              "li",
              {},
              text,
              button("Restore", () => edit("restore", "restoring readings", { ...subject, number }), { class: "link" }),
            )
          ),
        ),
      )
      : null,
  ]);
}

/** @param {Recorded} data @param {Arguments} subject */
function slugs(data, subject) {
  const choose = (/** @type {string} */ label, /** @type {number | string} */ event) =>
    button(label, () => edit("choose_event", "choosing the slug", { ...subject, event }), {
      "aria-pressed": String(data.event === event),
    });
  return section(
    "Slugs in this record",
    h("ul.plain", {}, data.events.map(({ number, when }) => h("li", {}, when, choose(`Use slug ${number}`, number)))),
    data.events.length > 1 && !(store.test && data.event) && h("div.row", {}, choose("Make a test of each", "all")),
  );
}

/** @param {Recorded} data @param {Arguments} subject */
function plotted(data, subject) {
  const wanted = Math.min(view.stage, data.stages.length - 1);
  const trace = ask("trace", subject, { stage: wanted, span: plot.zoom?.x }).data;
  const names = data.stages.map(({ name }) => name);
  return [
    trace ? plot.show(picture(data, trace, subject)) : nothing(null),
    h(
      "div.toolbar.below",
      {},
      names.length > 1 && choice("Stage", names, names[wanted], (name) => show(view, { stage: names.indexOf(name) })),
      hint(trace?.before ? "Grey is before this correction, and blue after it." : TOOLS[view.tool]),
      h("span.gap"),
      hint(`${data.count.toLocaleString("en")} readings`),
      button("Show all", () => plot.zoomTo(null), { disabled: !plot.zoom }),
    ),
  ];
}

/** @param {Recorded} data @param {Trace} trace @param {Arguments} subject @returns {import("./plot.js").Picture} */
function picture(data, trace, subject) {
  const stage = data.stages[trace.stage] ?? data.stages[0];
  const whole = rangeOf(data.extent, false);
  const [from, to] = plot.zoom?.x ?? whole;
  const inView = [trace.values, trace.before, trace.static].flatMap((line) =>
    line ? line.y.filter((_, index) => from <= Number(line.x[index]) && Number(line.x[index]) <= to) : []
  );
  const [low, high] = rangeOf(inView.length ? inView : trace.values.y, false);
  const { origin } = data;
  const timed = (/** @type {Points} */ points) => origin === null ? {} : { x: points.x.map((x) => clock(origin, x)) };
  const dots = (/** @type {Points} */ points, /** @type {object} */ look) => ({
    ...markers(points, 0, look),
    ...timed(points),
  });
  const within = (/** @type {Points} */ { x, y }) => {
    const isIn = (/** @type {unknown} */ _, /** @type {number} */ index) =>
      from <= Number(x[index]) && Number(x[index]) <= to;
    return { x: x.filter(isIn), y: y.filter(isIn) };
  };
  return {
    subject: JSON.stringify(subject),
    x: { label: data.label, isLog: false, range: whole, origin },
    y: { label: stage.label, isLog: false, range: stage.is_downward ? [high, low] : [low, high] },
    source: [trace],
    traces: () => {
      const shown = within(trace.values), struck = within(trace.struck ?? { x: [], y: [] });
      return [
        dots(shown.x.length <= MOST_DOTTED && trace.in_view <= MOST_DOTTED ? shown : { x: [], y: [] }, {
          isFilled: true,
          size: 5,
        }),
        dots(struck.x.length <= MOST_DOTTED ? struck : { x: [], y: [] }, { symbol: "x-thin", color: RED, size: 9 }),
      ];
    },
    paint: (pen, frame) => paint(pen, frame, data, trace),
    cursor: view.tool === "zoom" ? "zoom-in" : "crosshair",
    zoomsTimeOnly: true,
    onDrop: (gesture, frame) => mark(gesture, frame, subject),
  };
}

/** @param {CanvasRenderingContext2D} pen @param {import("./plot.js").Frame} frame @param {Recorded} data @param {Trace} trace */
function paint(pen, frame, data, trace) {
  const at = (/** @type {number} */ x) => frame.x.pixel(x);
  if (data.used) band(pen, at(data.used[0]), at(data.used[1]), BLUE);
  if (data.at_rest) band(pen, at(data.at_rest[0]), at(data.at_rest[1]), GREEN);
  if (trace.before) stroke(pen, frame, trace.before, GREY, 1);
  stroke(pen, frame, trace.values, BLUE, 1);
  if (trace.static) stroke(pen, frame, trace.static, GREEN, 1.5, [6, 4]);
  pen.fillStyle = RED; // a rug, which shows even where the crosses would be too many
  for (const x of trace.struck?.x ?? []) pen.fillRect(at(Number(x)) - 1, frame.y.pixels[0] - 7, 2, 7);
  for (const { number, x } of data.events) flag(pen, at(x), `Slug ${number}`, "#66717c", 2 + (number % 2));
  if (data.start !== null) flag(pen, at(data.start), "Start", INK);
  if (data.stop !== null) flag(pen, at(data.stop), "Stop", INK);
  if (data.at_rest) flag(pen, at(data.at_rest[0]), "Static", "#007a59", 1);
  const { gesture } = plot;
  if (gesture && ["start", "stop", "end"].includes(view.tool)) flag(pen, gesture.to.x, "", RED);
  else if (gesture) band(pen, gesture.from.x, gesture.to.x, INK);
}

/** @param {import("./plot.js").Gesture} gesture @param {import("./plot.js").Frame} frame @param {Arguments} subject */
function mark({ from, to, isClick }, frame, subject) {
  const place = frame.x.value(to.x), other = frame.x.value(from.x);
  /** @type {Pair} */
  const span = isClick ? [place, place] : [Math.min(place, other), Math.max(place, other)];
  if (view.tool === "zoom") plot.zoomTo({ x: span });
  else if (view.tool === "strike out") edit("strike_span", "striking out", { ...subject, span });
  else if (view.tool === "static") edit("mark_static", "the static level", { ...subject, span });
  else edit(`mark_${view.tool}`, `the ${view.tool}`, { ...subject, place });
}
