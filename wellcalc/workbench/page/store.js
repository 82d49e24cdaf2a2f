// All talk with the server: its state, the views of the scenario, and the edits, which go one at a time.

/** @template Data @typedef {{ data?: Data, error?: Finding, asked: Arguments, serial: number, isFresh: boolean }} Answer */
/** @typedef {Answer<unknown> & { subject: string, request: string, isAsking: boolean }} Slot */

const IDLE_POLL = 700, BUSY_POLL = 200; // ms

export const store = {
  /** @type {State} Nothing is drawn before it has come. */
  state: /** @type {never} */ (null),
  isConnected: true,
  /**
   * The last action, if it was refused. `isInField` says that its field is on view, and tells of it.
   * @type {{ error: Finding, field?: string, typed?: string, isInField?: boolean, isInTheWay?: boolean } | null}
   */
  refusal: null,
  /** The test of a site that is looked at. */
  test: "",
  /** How many requests are under way. */
  waiting: 0,
  draw: () => {},
};

let isDrawQueued = false;

/** Draw the page anew, once in a frame at most. */
export function redraw() {
  if (isDrawQueued) return;
  isDrawQueued = true;
  requestAnimationFrame(() => {
    isDrawQueued = false;
    if (store.state) store.draw();
  });
}

/** A handler that changes what the page shows, and not the scenario. @param {object} target @param {object} changes */
export const show = (target, changes) => () => {
  Object.assign(target, changes);
  redraw();
};

/** @param {string} text @returns {Finding} */
const fault = (text) => ({ code: "", severity: "error", text, advice: "", remedy: null, marks: [], spans: [] });

/** @template Body @param {string} path @param {RequestInit} options @returns {Promise<{ body?: Body, error?: Finding }>} */
async function request(path, options = {}) {
  try {
    const response = await fetch(path, options);
    store.isConnected = response.status !== 403; // another workbench has taken the port
    if (response.ok) return { body: await response.json() };
    const isTold = response.headers.get("Content-Type") === "application/json";
    return { error: isTold ? (await response.json()).error : fault(await response.text()) };
  } catch {
    store.isConnected = false;
    return { error: fault("The workbench does not answer.") };
  }
}

/** @template Body @param {string} path @param {BodyInit} body @returns {Promise<{ body?: Body, error?: Finding }>} */
async function post(path, body) {
  store.waiting++;
  document.body.setAttribute("data-waiting", "");
  const answer = await request(path, { method: "POST", headers: { "Content-Type": "application/json" }, body });
  store.waiting--;
  redraw();
  return answer;
}

/** @type {Promise<unknown>} Whatever gives a new state waits its turn, so that an old one never follows a newer. */
let queue = Promise.resolve();

/** @template Result @param {() => Promise<Result>} task @returns {Promise<Result>} */
export function inTurn(task) {
  const turn = queue.then(task);
  queue = turn;
  return turn;
}

export async function poll() {
  const wasConnected = store.isConnected;
  await inTurn(async () => {
    const { body } = await request("state");
    if (wasConnected !== store.isConnected) redraw();
    if (!body || JSON.stringify(body) === JSON.stringify(store.state)) return;
    store.state = body;
    redraw();
  });
}

export async function keepPolling() {
  await poll();
  setTimeout(keepPolling, store.state?.job ? BUSY_POLL : IDLE_POLL);
}

/** Out of turn; see `send`. @param {string} path @param {object} body @returns {Promise<Finding | undefined>} */
export async function sendNow(path, body) {
  const answer = await post(path, JSON.stringify(body));
  if (answer.body) store.state = answer.body;
  return answer.error;
}

/**
 * Act on the scenario. If that is refused, the reason shows, and what was typed stays in its field.
 * @param {string} path @param {object} body @param {{ field?: string, typed?: string }} from
 */
export const send = (path, body = {}, from = {}) =>
  inTurn(async () => {
    // No answer is worked out from a value other than the one that its field shows.
    if (path.startsWith("work/") && store.refusal?.isInField) return show(store.refusal, { isInTheWay: true })();
    const error = await sendNow(path, body);
    if (error) store.refusal = { error, ...from, isInField: Boolean(from.field) };
    else if (path !== "save" || !store.refusal?.field) store.refusal = null;
  });

/** @param {string} name @param {string} called For undo. @param {Arguments} args @param {object} from As for `send`. */
export const edit = (name, called, args, from = {}) => send(`edit/${name}`, { called, arguments: args }, from);

/** @param {string} name @param {Arguments} args */
export const work = (name, args = {}) => send(`work/${name}`, { arguments: args });

/** @param {File} file @returns {Promise<string | undefined>} Its name in the folder. */
export async function upload(file) {
  /** @type {{ body?: { name: string }, error?: Finding }} */
  const { body, error } = await post(`upload?name=${encodeURIComponent(file.name)}`, file);
  if (error) store.refusal = { error };
  await poll();
  return body?.name;
}

/** @type {Map<string, Slot>} */
const slots = new Map();

/**
 * The latest that is known of a view, which is asked for if it is out of date. One request at a time is under way for
 * each, so answers come in order, and a burst of changes costs two. After an error, the last good data remain.
 * @template {keyof Views} Name
 * @param {Name} name
 * @param {Arguments} subject What it is of. Data of another subject are never shown.
 * @param {Arguments} detail Further arguments, such as a zoom.
 * @returns {Answer<Views[Name]>}
 */
export function ask(name, subject = {}, detail = {}) {
  const { serial } = store.state;
  const about = JSON.stringify(subject);
  const id = name === "finished" ? `${name} ${subject.key}` : name;
  const known = slots.get(id);
  /** @type {Slot} */
  const slot = known?.subject === about
    ? known
    : { subject: about, request: "", asked: {}, serial: -1, isFresh: false, isAsking: false };
  slots.set(id, slot);
  const wanted = JSON.stringify({ serial, arguments: { ...subject, ...detail } });
  if (slot.request !== wanted && !slot.isAsking && store.isConnected) {
    Object.assign(slot, { request: wanted, isAsking: true });
    post(`view/${name}`, wanted).then((/** @type {{ body?: { data: unknown }, error?: Finding }} */ answer) => {
      slot.isAsking = false;
      if (!store.isConnected) slot.request = "";
      else if (answer.error) slot.error = answer.error;
      else if (answer.body?.data) {
        Object.assign(slot, { data: answer.body.data, error: undefined, asked: detail, serial });
      } else poll(); // the scenario has changed meanwhile
    });
  }
  slot.isFresh = slot.request === wanted && !slot.isAsking && !slot.error;
  return /** @type {Answer<Views[Name]>} */ (slot);
}

/** What a piece of work last gave, and whether the scenario is still the same. @param {string} key */
export function finished(key) {
  const known = store.state.finished[key];
  const data = known && ask("finished", { key }, { number: known.number }).data;
  return data ? { ...data, number: known.number, isCurrent: known.is_current } : undefined;
}
