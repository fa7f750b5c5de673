// Tiers, random numbers and a stand-in for the server, for the tests of the editor's logic.

import { Session } from "../../dashboard/praatseg_dashboard/editor_page/session.js";

/** A tier from 0 to 10 s, whose intervals have the labels that `text` gives between its boundaries. */
export function tier(name, boundaries, labels, facts = {}) {
  const edges = [0, ...boundaries, 10];
  const items = labels.map((label, index) => [edges[index], edges[index + 1], label]);
  return { key: [name, 0], isPoints: false, items, hasStrengths: true, doubtful: [], linked: [], ...facts };
}

export const labels = ({ items }) => items.map(([, , label]) => label);

/** The word "pata" with its phones, for each of the speakers. */
export function version(...names) {
  const tiers = names.flatMap((name, index) => [
    tier(`${name} words`, [1, 5], ["", "pata", ""], { linked: [2 * index + 1] }),
    tier(`${name} phones`, [1, 2, 3, 4, 5], ["", ..."pata", ""], { linked: [2 * index], doubtful: [2, 4] }),
  ]);
  const speakers = names.map((name) => {
    const [words, phones] = [`${name} words`, `${name} phones`];
    return { name, tier: phones, tiers: [words, phones], words, doubts: null, checked: false };
  });
  return { revision: "1", tiers, speakers, isLocked: false };
}

/** Numbers from 0 to 1 that depend on the seed alone, by Park and Miller's generator. */
export function seeded(seed) {
  let state = seed * 7919 + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** As the browser's localStorage, whose keys are its own properties. */
export class FakeStorage {
  getItem(key) {
    return this[key] ?? null;
  }

  setItem(key, value) {
    this[key] = value;
  }

  removeItem(key) {
    delete this[key];
  }
}

export const settled = () => new Promise(setImmediate);

/** A session on the recordings "a", "b" and "c". `answers` may answer any kind of request in its own way. */
export async function opened(speakers = ["aligned"], answers = {}) {
  const requests = [];
  const files = [..."abc"].map((id) => ({ id, name: `${id}.wav`, hasTiers: true, checked: false }));
  const usual = {
    list: () => ({ files }),
    open: () => ({ version: version(...speakers) }),
    save: () => ({ revision: "2" }),
  };
  const ask = async (request) => {
    requests.push(structuredClone(request));
    return { ...usual, ...answers }[request.kind](request);
  };
  const session = new Session(ask, new FakeStorage(), () => {});
  await session.openCorpus();
  session.editor.view.domain = [0, 10];
  return { session, editor: session.editor, saves: () => requests.filter(({ kind }) => kind === "save") };
}
