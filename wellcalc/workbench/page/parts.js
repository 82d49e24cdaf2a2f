// What several screens are made of: buttons, findings, estimates, tables and finished work.

import { h, withValue } from "./dom.js";
import { edit, show, store } from "./store.js";

/** @typedef {import("./dom.js").Content} Content */

const SEVERITIES = ["error", "warning", "note"];

/** A key or a file keeps its spelling. @param {string} text */
export const capital = (text) => /^\S*[._]\S/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} label @param {() => unknown} onclick @param {object} props */
export const button = (label, onclick, props = {}) => h("button", { type: "button", onclick, ...props }, label);

/** A few buttons, of which one is pressed. @param {string} label @param {string[]} names @param {string} chosen @param {(name: string) => () => void} choose */
export const choice = (label, names, chosen, choose) =>
  h(
    "div.choice",
    { role: "group", "aria-label": label },
    names.map((name) => button(capital(name), choose(name), { "aria-pressed": String(name === chosen) })),
  );

/** @param {string} label @param {[string, string][]} options Values and names. @param {string} value @param {(value: string) => unknown} choose @param {object} props */
export const select = (label, options, value, choose, props = {}) =>
  h(
    "select",
    { "aria-label": label, onchange: withValue(choose), ...props, value },
    options.map(([value, name]) => h("option", { value }, name)),
  );

/** A list of things to do. An arrow opens it, where in a plain select it would choose the first. @param {string} label @param {string} prompt @param {[string, string][]} options @param {(value: string) => unknown} choose */
export const menu = (label, prompt, options, choose) =>
  select(label, [["", prompt], ...options], "", (value) => value && choose(value), { onkeydown: openOnArrow });

/** @param {KeyboardEvent} event */
function openOnArrow(event) {
  const list = /** @type {HTMLSelectElement} */ (event.target);
  if (!event.key.startsWith("Arrow") || !list.showPicker) return;
  event.preventDefault();
  list.showPicker();
}

/** @param {string} title @param {Content[]} content */
export const section = (title, ...content) => h("section", { "aria-label": title }, h("h2", {}, title), content);

/** @param {Content[]} content */
export const hint = (...content) => h("p.hint", {}, content);

/** @param {Content[]} main @param {Content[]} side */
export const screen = (main, side) => [h("div.stage", {}, main), h("aside", {}, side)];

/** In place of a screen that has nothing to show yet. @param {Finding | null | undefined} why */
export const nothing = (why) =>
  h(
    "div.nothing",
    {},
    why
      ? [findingCard(why), h("a.button", { href: "#describe" }, "Describe the test")]
      : h("p.hint", { role: "status" }, "Working…"),
  );

/** @param {Finding} finding */
export function findingCard({ severity, code, text, advice, remedy }) {
  const changes = Object.entries(remedy ?? {}).map(([key, value]) =>
    value === null ? `Remove ${key}` : `${key} = ${JSON.stringify(value)}`
  );
  return h(
    `div.finding.${severity}`,
    { "data-code": code },
    h("b", {}, capital(severity)),
    h("p", {}, capital(text), advice && h("span.advice", {}, ` ${capital(advice)}`)),
    remedy && button("Apply", () => edit("apply_remedy", "the remedy", { settings: remedy }), {
      title: changes.join("\n"),
    }),
  );
}

const strip = { isTall: false };

/** The gravest first. @param {(Finding | null | undefined)[]} given */
export function findings(given) {
  const bySeverity = SEVERITIES.map((severity) => given.flatMap((one) => one?.severity === severity ? [one] : []));
  const counts = bySeverity.map(({ length }, index) =>
    length && `${length} ${SEVERITIES[index]}${length > 1 ? "s" : ""}`
  );
  return h(
    "section.findings",
    { "aria-label": "Findings", class: strip.isTall && "tall" },
    h(
      "div.row",
      {},
      h("h2", {}, counts.filter(Boolean).join(" · ") || "No findings"),
      given.some(Boolean) &&
        button(strip.isTall ? "Less room" : "More room", show(strip, { isTall: !strip.isTall }), { class: "link" }),
    ),
    h("div.scroll", {}, bySeverity.flat().map(findingCard)),
  );
}

/** The gravest error or warning about a key. @param {string} key @param {(Finding | null | undefined)[]} given */
export function findingOn(key, given) {
  const { refusal, state } = store;
  if (refusal?.field === key) return Object.assign(refusal, { isInField: true }).error;
  const about = [refusal?.error, state.error, state.failed?.error, ...given].filter((one) => one?.marks.includes(key));
  return about.find((one) => one?.severity === "error") ?? about.find((one) => one?.severity === "warning");
}

/** What a field shows: a refused value stays until the next action. @param {string} key @param {string} text */
export const textIn = (key, text) => (store.refusal?.field === key ? store.refusal.typed ?? text : text);

/** @param {Finding | null | undefined} finding */
export const remark = (finding) =>
  finding && h(
    `p.remark.${finding.severity}`,
    {
      role: finding.severity === "error" ? "alert" : null,
      class: finding !== store.refusal?.error && "brief",
      title: finding.text,
    },
    h("b", {}, `${capital(finding.severity)}: `),
    finding.severity === "error" ? `${finding.text} ${finding.advice}` : finding.text,
  );

/** @param {Estimate[]} estimates */
export const headline = (estimates) =>
  h(
    "dl.headline",
    {},
    estimates.map(({ key, name, symbol, value, unit, interval }) =>
      h(
        "div",
        { "data-estimate": key },
        h("dt", { title: name }, symbol || name),
        h("dd", {}, h("strong", {}, value), ` ${unit}`, interval && h("small", { title: "95 % interval" }, interval)),
      )
    ),
  );

/** @param {Estimate[]} estimates */
export const estimateList = (estimates) =>
  h(
    "dl.estimates",
    {},
    estimates.map(({ key, name, value, unit, interval }) =>
      h(
        "div",
        { "data-estimate": key },
        h("dt", {}, name),
        h("dd", {}, h("strong", {}, value), ` ${unit}`, h("small", { title: "95 % interval" }, interval)),
      )
    ),
  );

/** @param {Table} data @param {((row: number) => Content)=} action What leads each row. */
export function table({ title, headings, numeric, rows, more }, action) {
  const cell = (/** @type {string} */ tag) => (/** @type {string} */ text, /** @type {number} */ column) =>
    h(tag, { class: numeric[column] && "number" }, text);
  return h(
    "div.table",
    {},
    h(
      "table",
      {},
      title && h("caption", {}, title),
      h("thead", {}, h("tr", {}, action && h("td"), headings.map(cell("th")))),
      h("tbody", {}, rows.map((row, at) => h("tr", {}, action && h("td", {}, action(at)), row.map(cell("td"))))),
    ),
    more > 0 && hint(`${more} more rows. The command gives them all.`),
  );
}

/** @param {string | null} typed */
export const command = (typed) =>
  typed && h("p.command", {}, "The same from the saved scenario: ", h("code", {}, typed));

export const outOfDate = () => h("p.banner", { role: "status" }, "The scenario has changed since this was worked out.");

/** @param {Finished & { isCurrent: boolean }} result @param {string} what For those who cannot see its figure. */
export const resultSheet = (result, what) => [
  !result.isCurrent && outOfDate(),
  h(
    "div.scroll",
    {},
    h(
      "div.result",
      { class: !result.isCurrent && "stale" },
      result.headline && headline(result.headline),
      result.estimates && estimateList(result.estimates),
      (result.tables ?? []).slice(0, result.headline ? 0 : 1).map((data) => table(data)),
      result.picture && h("img", { src: result.picture, alt: what }),
      (result.tables ?? []).slice(result.headline ? 0 : 1).map((data) => table(data)),
      command(result.command),
    ),
  ),
  findings(result.findings ?? []),
];
