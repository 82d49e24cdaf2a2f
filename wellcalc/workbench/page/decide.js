// The screen of the decision: a design time and limits, to a yield, a map or the wells round a pit.

import { h } from "./dom.js";
import { box, fieldsOf, formCalled } from "./forms.js";
import { button, choice, findingOn, hint, nothing, remark, resultSheet, screen, section } from "./parts.js";
import { ask, edit, finished, show, store, work } from "./store.js";

/** @type {Record<string, { name: string, verb: string, about: string }>} */
const PARTS = {
  yield: { name: "safe_yield", verb: "Find the yield", about: "The largest constant rate that keeps every limit." },
  formulas: {
    name: "by_formulas",
    verb: "Work the formulas",
    about: "The customary formulas for a supply well, beside the model.",
  },
  "map of the yield": {
    name: "map_of_yield",
    verb: "Draw the map",
    about: "The drawdown at the design time, while the yield is pumped.",
  },
  "map as stated": {
    name: "map_as_stated",
    verb: "Draw the map",
    about: "The drawdown at the design time, with the scenario's own properties and pumping.",
  },
  pit: {
    name: "dewater",
    verb: "Dewater the pit",
    about: "The least pumping that keeps an excavation dry by the design time.",
  },
};

const view = { part: "yield" };

/** @param {Outline} outline */
export function decideScreen(outline) {
  const test = { test: store.test };
  const { data, error } = ask("question", test);
  if (!data) return nothing(error);
  const parts = Object.keys(PARTS).filter((part) => part !== "formulas" || data.reads_the_well);
  const part = parts.includes(view.part) ? view.part : "yield";
  const { name, verb, about } = PARTS[part];
  const result = finished(`${name}:${store.test}`);
  const limits = data.limits.map(({ name, called, text, unit }) =>
    box({
      key: `limit of ${name}`,
      label: called,
      text,
      commit: (text, from) => edit("set_limit", "the limit", { ...test, name, text }, from),
    }, { unit })
  );
  return screen([
    h("div.toolbar", {}, choice("Answer", parts, part, (part) => show(view, { part }))),
    result ? resultSheet(result, about) : h("div.nothing", {}, hint(about)),
  ], [
    section("Design", fieldsOf(outline, formCalled(outline, "decision"), [], ["at", "safety"])),
    part === "pit" ? section("Excavation", fieldsOf(outline, formCalled(outline, "excavation"), [])) : null,
    section(
      "Limits",
      limits,
      remark(findingOn("decision.limit", [])),
      hint(
        `The most drawdown, or the most that a stream may lose. Write “${data.available}” for a well's available drawdown; with no limit, a yield takes that.`,
      ),
    ),
    h(
      "section",
      {},
      h("div.row", {}, button(verb, () => work(name, test), { class: "primary" })),
      data.has_readings && part !== "map as stated" &&
        hint("The readings are fitted first, so the answer has a 95\u00a0% range."),
    ),
  ]);
}
