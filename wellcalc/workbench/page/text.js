// The scenario's text, on view and open to typing.

import { h, withValue } from "./dom.js";
import { button, findingCard } from "./parts.js";
import { inTurn, redraw, sendNow, store } from "./store.js";

const PAUSE = 350; // ms without a key, after which the typing is sent

/** @type {{ text: string, digest: string, error?: Finding } | null} What the server lacks, and what it began from. */
let typed = null;
let timer = 0;

export const hasUnsentText = () => typed !== null;

export function sendText() {
  clearTimeout(timer);
  return inTurn(async () => {
    if (!typed) return true;
    const { text, digest } = typed;
    const error = await sendNow("text", { text, digest });
    if (error) typed = typed && { ...typed, error };
    else typed = typed?.text === text ? null : typed && { text: typed.text, digest: store.state.digest };
    return !error;
  });
}

/** @param {string} text */
function type(text) {
  typed = { digest: store.state.digest, ...typed, text };
  clearTimeout(timer);
  timer = setTimeout(sendText, PAUSE);
  redraw();
}

/** After the scenario has changed under the typing. @param {boolean} keep */
function settle(keep) {
  typed = keep && typed ? { text: typed.text, digest: store.state.digest } : null;
  sendText();
  redraw();
}

export function textPane() {
  const { text, error, name } = store.state;
  return h(
    "section.text",
    { "aria-label": "Text" },
    h("h2", {}, name),
    h("textarea", {
      "aria-label": "The scenario's text",
      "aria-invalid": error && "true",
      spellcheck: "false",
      wrap: "off",
      oninput: withValue(type),
      onblur: sendText,
      value: typed?.text ?? text,
    }),
    typed?.error && store.isConnected && h(
      "div.banner",
      { role: "alert" },
      h("p", {}, typed.error.text),
      button("Use my text", () => settle(true)),
      button("Drop it", () => settle(false)),
    ),
    error && findingCard(error),
  );
}
