// The screen of the match: the plot, a slider and a box for each parameter, the fit, and the comparison of models.

import { h, withValue } from "./dom.js";
import { glyph } from "./look.js";
import { keep, matchPicture, plot, tried, tryOut } from "./match_plot.js";
import * as parts from "./parts.js";
import { ask, edit, finished, show, store, work } from "./store.js";

const { button, choice, findingOn, hint, select } = parts;

const AXES = ["log-log", "semi-log", "linear"];
const STEPS = 400; // of a slider
/** @type {Record<string, string>} */
const STATES = { guessed: "First guess", "by hand": "As stated", fitted: "Fitted" };

/** @type {import("./match_plot.js").View & { panel: number, showsModels: boolean }} */
const view = { axes: "", tool: "move curve", showsDerivative: true, hidden: {}, panel: 0, showsModels: false };

let isOfDischarge = false; // whether the panel on view is that of a flowing well's discharge

export function matchScreen() {
  const test = { test: store.test };
  const move = tried();
  const answer = ask("match", test, move.drag ? { ...move, of_discharge: isOfDischarge } : move);
  const match = answer.data;
  if (!match) return parts.nothing(answer.error);
  const panel = match.panels[view.panel] ?? match.panels[0];
  isOfDischarge = panel.of_discharge;
  const labels = match.panels.map(({ label }) => label);
  const compared = view.showsModels && finished(`compare:${store.test}`);
  const compare = () => {
    view.showsModels = true;
    if (!store.state.finished[`compare:${store.test}`]?.is_current) work("compare", test);
    show(view, {})();
  };
  return parts.screen([
    h(
      "div.toolbar",
      {},
      choice("Axes", AXES, view.axes || match.axes, (axes) => show(view, { axes })),
      labels.length > 1 &&
        choice("Quantity", labels, panel.label, (label) => show(view, { panel: labels.indexOf(label) })),
      h("span.gap"),
      plot.zoom && button("Show all", () => plot.zoomTo(null)),
      choice("Tool", ["move curve", "strike out"], view.tool, (tool) => show(view, { tool })),
    ),
    plot.show(matchPicture(answer, match, panel, view)),
    legend(panel, (view.axes || match.axes) !== "linear"),
    compared ? models(compared) : parts.findings([answer.error, ...match.findings]),
  ], [
    h(
      "section.outcome",
      { class: answer.error && "stale" },
      h(
        "p.method",
        {},
        h("span.badge", { "data-state": match.state }, answer.error ? "Last good curve" : STATES[match.state]),
        match.method,
      ),
      parts.headline(match.headline),
      h("div.row", {}, button("Fit", () => work("fit", test), { class: "primary" }), button("Compare models", compare)),
    ),
    parts.section(
      "Parameters",
      match.type !== null && h(
        "div.field",
        {},
        h(
          "label",
          {},
          h("span", {}, "Aquifer"),
          select(
            "Type of aquifer",
            [["", "as the keys imply"], ...match.types.map((type) => /** @type {[string, string]} */ ([type, type]))],
            match.type,
            (type) => edit("set_type", "the type of aquifer", { ...test, type }),
          ),
        ),
      ),
      h("div", {}, match.dials.map((dial) => dialRow(dial, [answer.error, ...match.findings]))),
      parts.menu(
        "Free another parameter",
        "Free another parameter…",
        match.further.map(({ key, name }) => [key, name]),
        (key) => edit("set_free", "freeing a parameter", { ...test, key, free: true }),
      ),
      hint("A fit estimates those that are ticked, and holds the others."),
    ),
  ]);
}

/** @param {Panel} panel @param {boolean} isLogTime */
function legend(panel, isLogTime) {
  const toggle = (
    /** @type {boolean} */ isOn,
    /** @type {() => void} */ onclick,
    /** @type {import("./dom.js").Content[]} */ ...content
  ) => h("button.key", { type: "button", "aria-pressed": String(isOn), title: "Show or hide", onclick }, content);
  return h(
    "div.legend",
    {},
    panel.series.map(({ series, name }, number) =>
      toggle(!view.hidden[series], show(view.hidden, { [series]: !view.hidden[series] }), glyph(number), name)
    ),
    h("span.key", {}, h("span.glyph", {}, "―"), "model"),
    panel.has_derivative && isLogTime &&
      toggle(
        view.showsDerivative,
        show(view, { showsDerivative: !view.showsDerivative }),
        h("span.glyph", {}, "+ ╌"),
        "derivative",
      ),
    panel.series.some(({ left_out }) => left_out.x.length) &&
      h("span.key", {}, h("span.glyph.grey", {}, "○"), "left out"),
  );
}

/** @param {Dial} dial @param {import("./forms.js").Findings} found */
function dialRow(dial, found) {
  const { key, low, high, name } = dial;
  const called = `the ${name.toLowerCase()}`;
  const finding = findingOn(key, found) ?? findingOn(dial.mark, found);
  const valueAt = (/** @type {string} */ step) =>
    dial.is_logarithmic ? low * (high / low) ** (Number(step) / STEPS) : low + (high - low) * Number(step) / STEPS;
  const value = tried().values?.[key] ?? dial.value;
  const share = dial.is_logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  const free = () =>
    edit("set_free", `freeing ${called}`, { test: store.test, key, free: !dial.is_free }, { field: key });
  return h(
    "div.dial",
    { key },
    h(
      "label",
      {},
      h("input", { type: "checkbox", "aria-label": `${name} is free`, onchange: free, checked: dial.is_free }),
      name,
    ),
    h("input", {
      name: key,
      "aria-label": name,
      "aria-invalid": finding?.severity === "error" && "true",
      autocomplete: "off",
      onchange: withValue((typed) => keep({ values: { [key]: typed } }, called, { field: key, typed })),
      value: parts.textIn(key, dial.text),
    }),
    h("span.unit", {}, dial.unit),
    h("input", {
      type: "range",
      min: 0,
      max: STEPS,
      "aria-label": `${name}, slider`,
      "aria-valuetext": `${dial.text} ${dial.unit}`,
      oninput: withValue((step) => tryOut({ values: { [key]: valueAt(step) } })),
      onchange: withValue((step) => keep({ values: { [key]: valueAt(step) } }, called)),
      value: String(Math.round(share * STEPS)),
    }),
    h("small", {}, dial.remark),
    finding?.severity === "error"
      ? parts.remark(finding)
      : finding && h("p.remark.warning", { title: finding.text }, h("b", {}, "See the warning")),
  );
}

/** @param {Finished & { isCurrent: boolean }} compared */
function models({ tables = [], models = [], taken, findings = [], isCurrent }) {
  const take = (/** @type {number} */ row) =>
    button(
      models[row] === taken ? "✓ Taken" : "Take",
      () => work("take_model", { test: store.test, model: models[row] }),
      {
        "aria-label": `Take the ${models[row]} model`,
        disabled: !isCurrent,
      },
    );
  return h(
    "section.models",
    { "aria-label": "Models" },
    h(
      "div.toolbar",
      {},
      h("h3", {}, "Models, best first"),
      h("span.gap"),
      button("Close", show(view, { showsModels: false })),
    ),
    h(
      "div.scroll",
      {},
      !isCurrent && parts.outOfDate(),
      tables.map((table) => parts.table(table, take)),
      parts.findings(findings),
    ),
  );
}
