// The frame of the page: its screens, saving and undoing, and whatever concerns them all.

import { decideScreen } from "./decide.js";
import { describeScreen } from "./describe.js";
import { h, patch } from "./dom.js";
import { addFiles } from "./files.js";
import { linesScreen } from "./lines.js";
import { matchScreen } from "./match.js";
import { button, capital, findingCard, nothing, select } from "./parts.js";
import { recordScreen } from "./record.js";
import { reportScreen } from "./report.js";
import { siteScreen } from "./site.js";
import { ask, keepPolling, redraw, send, show, store } from "./store.js";
import { hasUnsentText, sendText, textPane } from "./text.js";

/** @type {Record<string, (outline: Outline) => import("./dom.js").Content>} */
const SCREENS = {
  describe: describeScreen,
  record: recordScreen,
  match: matchScreen,
  lines: linesScreen,
  site: siteScreen,
  decide: decideScreen,
  report: reportScreen,
};

/** @type {{ showsText: boolean | null, tests: number }} Until the user says, the text shows beside the forms alone. */
const view = { showsText: null, tests: 0 };

/** What is being typed is sent first. @param {string} action */
async function onDesk(action) {
  if (document.activeElement instanceof HTMLInputElement && action === "save") document.activeElement.blur();
  if (await sendText()) send(action);
}

/** @param {string} current @param {string[]} tests @param {boolean} showsText */
function header(current, tests, showsText) {
  const { name, is_saved, undo, redo } = store.state;
  const isSaved = is_saved && !hasUnsentText();
  const link = (/** @type {string} */ screen) =>
    (screen !== "site" || tests.length > 1) &&
    h("a", { href: `#${screen}`, "aria-current": screen === current && "page" }, capital(screen));
  return h(
    "header",
    {},
    h("img", { src: "page/icon.svg", alt: "wellcalc" }),
    h("div.name", {}, h("h1", {}, name), h("span", { role: "status" }, isSaved ? "Saved" : "Not saved")),
    h("nav", { "aria-label": "Screens" }, Object.keys(SCREENS).map(link)),
    tests.length > 1 &&
      select("Test", tests.map((test) => [test, test]), store.test, (test) => show(store, { test })()),
    h("span.gap"),
    button("Undo", () => onDesk("undo"), { class: "quiet", disabled: !undo, title: undo && `Undo ${undo} (Ctrl+Z)` }),
    button("Redo", () => onDesk("redo"), { class: "quiet", disabled: !redo, title: redo && `Redo ${redo} (Ctrl+Y)` }),
    button("Text", show(view, { showsText: !showsText }), { class: "quiet", "aria-pressed": String(showsText) }),
    button("Save", () => onDesk("save"), { class: !isSaved && "primary", title: "Ctrl+S" }),
  );
}

function banners() {
  const { rival, differences, was_restored, is_saved, trouble, name } = store.state;
  const settle = (/** @type {boolean} */ take_it) => () => send("settle", { rival, take_it });
  const unsent = hasUnsentText() ? ", but for your last typing: copy that from the text" : "";
  return h(
    "div",
    {},
    !store.isConnected &&
      h(
        "p.banner.grave",
        { role: "alert" },
        `The workbench has stopped. Your work is kept${unsent}. Open ${name} again to go on.`,
      ),
    rival !== null && h(
      "div.banner.grave",
      { role: "alert" },
      h(
        "p",
        {},
        `${name} was changed by another program while you had unsaved work. Lines with − are yours, and with + the file's.`,
      ),
      button("Take the file's", settle(true)),
      button("Keep mine", settle(false)),
      h("pre", { tabindex: 0 }, differences),
    ),
    was_restored && !is_saved &&
      h("p.banner", { role: "status" }, "Your unsaved work is back. Save to keep it, or undo to drop it."),
    trouble && findingCard(trouble),
  );
}

/** Progress, and a refusal that no field on view tells of. */
function toasts() {
  const { refusal, state: { job, failed } } = store;
  const told = (/** @type {Finding} */ error, /** @type {() => unknown} */ close) =>
    h("div.toast", { role: "alert" }, findingCard(error), button("Close", close, { class: "quiet" }));
  return h(
    "div.toasts",
    {},
    refusal && (!refusal.isInField || refusal.isInTheWay) && told(refusal.error, show(store, { refusal: null })),
    failed && told(failed.error, () => send("cancel")),
    job && h(
      "div.toast.job",
      { role: "status" },
      h("p", {}, job.task ? capital(job.task) : "Working…"),
      h("progress", {
        key: job.share === null,
        "aria-label": "Progress",
        ...job.share === null ? {} : { value: job.share },
      }),
      button("Cancel", () => send("cancel")),
    ),
  );
}

store.draw = () => {
  const { data: outline, error } = ask("outline");
  if (store.refusal) store.refusal.isInField = false; // until its field is drawn
  const tests = outline?.tests.map(({ name }) => name) ?? [];
  if (tests.length > 1 && tests.length === view.tests + 1) store.test = tests[view.tests]; // it was just added
  if (tests.length && !tests.includes(store.test)) store.test = tests[0];
  view.tests = tests.length || view.tests;
  if (outline && !location.hash) {
    history.replaceState(null, "", outline.tests[0]?.records.length ? "#match" : "#describe");
  }
  const current = Object.keys(SCREENS).find((name) => `#${name}` === location.hash) ?? "describe";
  if (store.state.error && !outline) view.showsText ??= true;
  const showsText = view.showsText ?? (current === "describe" || Boolean(store.state.error) || hasUnsentText());
  const screen = outline ? SCREENS[current](outline) : nothing(error);
  document.title = `${store.state.name} – wellcalc`;
  patch(/** @type {HTMLElement} */ (document.getElementById("app")), [
    header(current, tests, showsText),
    banners(),
    h("div.body", {}, h("main", { key: current, inert: !store.isConnected }, screen), showsText && textPane()),
    toasts(),
  ]);
  document.body.toggleAttribute("data-waiting", store.waiting > 0 || Boolean(store.state.job) || hasUnsentText());
};

addEventListener("hashchange", redraw);
addEventListener("keydown", (event) => {
  if (event.key === "Escape") show(store, { refusal: null })();
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const key = event.key.toLowerCase(), { target } = event;
  const isTyping = target instanceof HTMLElement && target.matches(".field textarea, input:not([type])");
  const action = key === "s"
    ? "save"
    : isTyping
    ? ""
    : key === "y" || (key === "z" && event.shiftKey)
    ? "redo"
    : key === "z"
    ? "undo"
    : "";
  if (!action) return;
  event.preventDefault();
  onDesk(action);
});
addEventListener("beforeunload", (event) => hasUnsentText() && event.preventDefault());
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  location.hash = "describe";
  addFiles([...event.dataTransfer.files]);
});
keepPolling();
