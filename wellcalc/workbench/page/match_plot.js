// The plot of the match: what it shows, and what a drag or a stroke in it means.

import { rangeOf } from "./axis.js";
import { band, GREY, INK, lineColour, markers, RED, stroke } from "./look.js";
import { Plot } from "./plot.js";
import { edit, redraw, store } from "./store.js";

/** @typedef {{ drag?: Pair, values?: Record<string, number> }} Move */
/** @typedef {{ axes: string, tool: string, showsDerivative: boolean, hidden: Record<string, boolean> }} View */

const NUDGE = 1.05; // the factor of one press of an arrow
const REACH = 12; // pixels within which a click hits a reading
const DECADES = 4; // of values that a log axis shows at most

export const plot = new Plot("The match. The arrows move the curve; plus and minus zoom, and 0 shows it all.");

/** @type {{ move: Move, serial: number } | null} What the hand is trying, on that version of the scenario. */
let trial = null;

/** For the server to draw. It lapses once the scenario changes, as it does when the hand lets go. */
export const tried = () => (trial?.serial === store.state.serial ? trial.move : {});

/** @param {Move} move */
export function tryOut(move) {
  trial = { move, serial: store.state.serial };
  plot.keepUp();
  redraw();
}

/** @param {Arguments} move @param {string} called @param {object} from */
export async function keep(move, called, from = {}) {
  const ended = trial;
  await edit("move", called, { test: store.test, ...move }, from);
  if (trial === ended && trial?.serial === store.state.serial) trial = null; // it was refused, or changed nothing
  redraw();
}

/** By what factor a drag along an axis stretches the curve. @param {import("./axis.js").Axis} axis @param {number} from @param {number} to */
function stretch(axis, from, to) {
  if (axis.isLog) return axis.value(to) / axis.value(from);
  // Near zero the least move would be a huge factor.
  const held = Math.max(axis.value(from), 0.2 * Math.abs(axis.range[1] - axis.range[0]));
  return Math.max(1 + (axis.value(to) - axis.value(from)) / held, 0.02);
}

/**
 * @param {import("./store.js").Answer<Match>} answer @param {Match} match @param {Panel} panel @param {View} view
 * @returns {import("./plot.js").Picture}
 */
export function matchPicture(answer, match, panel, view) {
  const axes = view.axes || match.axes;
  const isLogTime = axes !== "linear", isLog = axes === "log-log";
  const hasSlopes = isLogTime && panel.has_derivative && view.showsDerivative;
  const shown = panel.series.map((series, number) => ({ ...series, number })).filter(({ series }) =>
    !view.hidden[series]
  );
  const values = shown.flatMap((series) => series.readings.y);
  const largest = values.reduce((most, value) => Math.max(Number(most), Number(value)), 0) ?? 0;
  const slopes = hasSlopes
    ? shown.flatMap((series) => series.slopes).filter((slope) =>
      Number(slope) > largest / 300 && Number(slope) < 2 * largest
    )
    : [];
  const reach = shown.flatMap((series) => series.residuals).reduce(
    (most, value) => Math.max(Number(most), Math.abs(Number(value))),
    0,
  ) || 1;

  // The exact curve may be that of a little while ago. Until the next comes, it is stretched by the rest of the drag.
  const [wantedX, wantedY] =
    (trial && trial.serial >= answer.serial && (trial.serial === answer.serial || plot.gesture) && trial.move.drag) ||
    [1, 1];
  const [drawnX, drawnY] = (trial?.serial === answer.serial && /** @type {Move} */ (answer.asked).drag) || [1, 1];
  /** @type {(x: Numbers, y: Numbers) => Points} */
  const moved = (x, y) => ({ x: x.map((x) => x && x * wantedX / drawnX), y: y.map((y) => y && y * wantedY / drawnY) });
  /** @type {(gesture: import("./plot.js").Gesture, frame: import("./plot.js").Frame) => Pair} */
  const dragOf = (
    { from, to },
    { x, y },
  ) => [stretch(x, from.x, to.x), panel.moves_vertically ? stretch(y, from.y, to.y) : 1];
  const keepDrag = (/** @type {Pair} */ drag) => keep({ drag, of_discharge: panel.of_discharge }, "moving the curve");
  const moves = view.tool === "move curve";

  return {
    subject: JSON.stringify([store.test, axes, panel.label, match.time_label]),
    x: {
      label: match.time_label,
      isLog: isLogTime,
      range: rangeOf(shown.flatMap((series) => [...series.readings.x, ...series.left_out.x]).concat(0), isLogTime),
    },
    y: { label: panel.label, isLog, range: rangeOf([...values, ...slopes, ...panel.must_show], isLog, DECADES) },
    strip: { label: panel.residual_label, isLog: false, range: [-1.2 * reach, 1.2 * reach] },
    source: [match, hasSlopes, shown.length],
    traces: () =>
      shown.flatMap(({ number, readings, slopes, residuals, left_out }) => [
        markers(left_out, number, { color: GREY }),
        {
          ...markers(hasSlopes ? { x: readings.x, y: slopes } : { x: [], y: [] }, number, { symbol: "cross-thin" }),
          opacity: 0.55,
        },
        markers(readings, number),
        { ...markers({ x: readings.x, y: residuals }, number, { size: 4 }), xaxis: "x2", yaxis: "y2" },
      ]),
    paint(pen, frame) {
      const at = (/** @type {number | null} */ time) =>
        frame.x.pixel(((time ?? Infinity) - match.since) / match.seconds) || 0;
      for (const { severity, spans } of match.findings) {
        for (const [from, to] of severity === "note" ? [] : spans) band(pen, at(from) - 3, at(to) + 3, RED);
      }
      for (const { number, readings, model, model_slopes } of shown) {
        const colour = lineColour(number, readings.x.length);
        stroke(pen, frame, moved(model.x, model.y), colour, 1.8);
        if (hasSlopes) stroke(pen, frame, moved(model.x, model_slopes), colour, 1.2, [6, 4]);
      }
      if (!plot.gesture || moves) return;
      const { from, to } = plot.gesture;
      Object.assign(pen, { strokeStyle: INK, lineWidth: 1 }).setLineDash([3, 3]);
      pen.strokeRect(from.x, from.y, to.x - from.x, to.y - from.y);
    },
    cursor: !moves ? "crosshair" : panel.moves_vertically ? "move" : "ew-resize",
    onDrag: (gesture, frame) => moves && tryOut({ drag: dragOf(gesture, frame) }),
    onDrop: (gesture, frame) =>
      moves ? gesture.isClick || keepDrag(dragOf(gesture, frame)) : strike(gesture, frame, match, shown),
    onArrow: (across, up) => (across || panel.moves_vertically) && keepDrag([NUDGE ** across, NUDGE ** up]),
  };
}

/**
 * The readings in a box, or the one nearest to a click. Neighbours go as one run.
 * @param {import("./plot.js").Gesture} gesture @param {import("./plot.js").Frame} frame @param {Match} match @param {MatchedSeries[]} shown
 */
function strike({ from, to, isClick }, frame, match, shown) {
  const readings = shown.flatMap(({ series, readings: { x, y } }) =>
    x.map((time, index) => ({ series, index, time: Number(time), x: frame.x.pixel(time), y: frame.y.pixel(y[index]) }))
  );
  const distance = (/** @type {import("./plot.js").Spot} */ { x, y }) => Math.hypot(x - to.x, y - to.y);
  const hit = isClick
    ? readings.filter((spot) => distance(spot) < REACH).sort((a, b) => distance(a) - distance(b)).slice(0, 1)
    : readings.filter(({ x, y }) => (x - from.x) * (x - to.x) <= 0 && (y - from.y) * (y - to.y) <= 0);
  /** @type {Map<string, Pair[]>} */
  const runs = new Map();
  hit.forEach(({ series, index, time }, number) => {
    const seconds = time * match.seconds + match.since, own = runs.get(series) ?? [];
    if (hit[number - 1]?.series === series && hit[number - 1].index === index - 1) own[own.length - 1][1] = seconds;
    else runs.set(series, [...own, [seconds, seconds]]);
  });
  if (hit.length) edit("strike_readings", "striking out", { test: store.test, runs: Object.fromEntries(runs) });
}
