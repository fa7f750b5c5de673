// Requests to editor.py, one at a time, over Streamlit's component protocol.
// A request is repeated until it is answered, so it outlasts a restart of the server.

/** @import { Answer, Ask } from "./protocol.js" */
/** @typedef {Record<"textColor" | "backgroundColor" | "secondaryBackgroundColor" | "primaryColor", string>} Theme */

const RETRY_MS = 4000;
/** @type {{id: string, body: object, resolve: (answer: Answer) => void, attempts: number}[]} */
const queue = [];
let isConnected = false;
let retry = 0;

/**
 * @param {string} type
 * @param {object} data
 */
function post(type, data) {
  parent.postMessage({ isStreamlitMessage: true, type: `streamlit:${type}`, ...data }, location.origin);
}

function sendFirst() {
  clearTimeout(retry);
  if (!queue.length || !isConnected) return;
  const first = queue[0];
  first.attempts += 1;
  post("setComponentValue", {
    dataType: "json",
    value: { ...first.body, id: first.id, attempt: first.attempts },
  });
  retry = setTimeout(sendFirst, RETRY_MS * 2 ** (first.attempts - 1));
}

export const newId = () => `${Date.now()}-${Math.random().toString(36).slice(2)}`;
export const connected = () => isConnected;

/** @type {Ask} */
export function ask(body) {
  return new Promise((resolve) => {
    if (queue.push({ id: newId(), body, resolve, attempts: 0 }) === 1) sendFirst();
  });
}

/** @param {number} height */
export function setHeight(height) {
  post("setFrameHeight", { height });
}

/**
 * @param {(corpus: string, theme: Theme) => void} onRender Called at each run of the page. `corpus` changes
 *   when the dashboard has opened other recordings, or wants another one shown.
 */
export function connect(onRender) {
  addEventListener("message", ({ source, data }) => {
    if (source !== parent || data.type !== "streamlit:render") return;
    const cameBack = !isConnected && !data.disabled;
    isConnected = !data.disabled;
    const { answered, answer, binary, corpus } = data.args;
    const isAnswered = queue.length > 0 && answered === queue[0].id;
    if (isAnswered)
      queue.shift()?.resolve({ ...JSON.parse(new TextDecoder().decode(answer)), bytes: binary });
    if (isAnswered || cameBack) sendFirst();
    onRender(corpus, data.theme);
  });
  post("componentReady", { apiVersion: 1 });
}
