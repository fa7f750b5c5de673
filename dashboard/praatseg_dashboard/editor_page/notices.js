// The messages above the sound. A conflict is one of them, and stays until the user has settled it.

import { byId, element } from "./dom.js";
import { counted, stretchText } from "./words.js";

/** @import { Conflict, Difference, Interval, Tier, TierKey } from "./protocol.js" */
/** @import { Session } from "./session.js" */

const ROWS_SHOWN = 300;

/**
 * What one version has where the two differ.
 * @param {Difference["kind"]} kind
 * @param {Interval[] | boolean} side
 */
function sideText(kind, side) {
  if (typeof side === "boolean") return side ? "checked" : "not checked";
  if (kind === "stretch" || side.length === 1) return stretchText(side);
  return side.length ? `the whole tier: ${stretchText(side)}` : "nothing";
}

/** @param {Difference} difference */
function spanOf({ kind, inFile, inCopy }) {
  const items = [inCopy, inFile].find((side) => Array.isArray(side) && side.length);
  return kind !== "tier" && Array.isArray(items)
    ? { start: items[0][0], end: items[items.length - 1][1] }
    : null;
}

/** @param {Difference} difference */
const nameOf = (difference) => JSON.stringify([difference.kind, difference.tier, spanOf(difference)]);

export class Notices {
  /** The name of the conflict copy whose differences are on show; else blank. */
  #comparing = "";
  /** @type {Map<string, boolean>} Whether the user chose the copy, by the name of the difference. */
  #choices = new Map();
  #shown = "";

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
  }

  get #isComparing() {
    return this.#comparing === `${this.session.editor.file} ${this.session.conflict?.copy}`;
  }

  /**
   * While the versions are compared: for each tier that differs, the copy's intervals, to be drawn under it.
   * @returns {Tier[]}
   */
  get copyTiers() {
    /** @type {Map<string, {key: TierKey, items: Interval[]}>} */
    const tiers = new Map();
    for (const { kind, tier: key, inCopy } of (this.#isComparing && this.session.conflict?.differences) ||
      []) {
      if (kind === "point" || typeof inCopy === "boolean") continue;
      const tier = tiers.get(String(key)) ?? { key, items: [] };
      for (const interval of inCopy) tier.items.push(interval);
      tiers.set(String(key), tier);
    }
    return [...tiers.values()].map((tier) => ({
      ...tier,
      isPoints: false,
      hasStrengths: false,
      doubtful: [],
      linked: [],
    }));
  }

  show() {
    const { session } = this;
    const { conflict } = session;
    if (!this.#isComparing) this.#comparing = "";
    const texts = [...session.remarks, ...session.notices];
    const other = conflict
      ? undefined
      : session.files.find((row) => row.hasConflict && row !== session.row());
    const state = JSON.stringify([texts, conflict?.revision, this.#isComparing, other?.id]);
    if (state === this.#shown) return;
    this.#shown = state;
    /** @type {HTMLElement[]} */
    const notices = texts.map((text) => notice(text, "Dismiss", () => session.dismiss(text)));
    if (other)
      notices.unshift(
        notice(`${other.name} has two versions, which differ.`, "Open it", () => session.open(other.id)),
      );
    if (conflict) notices.unshift(this.#conflictNotice(conflict));
    byId("notices").replaceChildren(...notices);
  }

  /** @param {Conflict} conflict */
  #conflictNotice(conflict) {
    const { copy, differences, problem } = conflict;
    if (problem)
      return element(
        "div",
        {},
        element("span", {}, `Another version of this file is kept as ${copy}. ${problem}`),
      );
    const text =
      `This file was changed here and in another window or program, and the two versions differ in ` +
      `${counted(differences.length, "place")}. Both are kept: the other version is the copy ${copy}.`;
    if (!this.#isComparing) return notice(text, "Compare", () => this.#compare(conflict));
    const heads = ["Where", "In the file", "In the copy"].map((title) => element("th", {}, title));
    const body = element("tbody");
    const fill = () => body.replaceChildren(...differences.slice(0, ROWS_SHOWN).map((one) => this.#row(one)));
    fill();
    /** @param {boolean} isCopy */
    const chooseAll = (isCopy) => {
      for (const difference of differences) this.#choices.set(nameOf(difference), isCopy);
      fill();
    };
    const settle = () =>
      this.session.settle(differences.flatMap((one, index) => (this.#takesCopy(one) ? index : [])));
    const more = differences.length > ROWS_SHOWN ? ` The first ${ROWS_SHOWN} are listed.` : "";
    return element(
      "section",
      { id: "conflict" },
      element(
        "div",
        { className: "rows" },
        element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body),
      ),
      element(
        "div",
        {},
        element("span", {}, `${counted(differences.length, "difference")}. Choose what to keep.${more}`),
        element("button", { onclick: () => chooseAll(false) }, "All from the file"),
        element("button", { onclick: () => chooseAll(true) }, "All from the copy"),
        element("button", { onclick: () => this.#compare(null) }, "Later"),
        element("button", { className: "primary", onclick: settle }, "Keep the chosen"),
      ),
    );
  }

  /** @param {Conflict | null} conflict */
  #compare(conflict) {
    this.#comparing = conflict ? `${this.session.editor.file} ${conflict.copy}` : "";
    this.#choices.clear();
    if (conflict?.differences.length) this.#goTo(conflict.differences[0]);
    this.session.onChange();
  }

  /** @param {Difference} difference */
  #takesCopy(difference) {
    return this.#choices.get(nameOf(difference)) ?? difference.isLost;
  }

  /** @param {Difference} difference */
  #goTo(difference) {
    const span = spanOf(difference);
    if (span) this.session.editor.selectToken({ tier: difference.tier, ...span });
  }

  /** @param {Difference} difference */
  #row(difference) {
    const { kind, tier, inFile, inCopy } = difference;
    const name = nameOf(difference);
    const sides = [inFile, inCopy].map((side, place) => {
      const isCopy = place === 1;
      const checked = isCopy === this.#takesCopy(difference);
      const input = element("input", {
        type: "radio",
        name,
        checked,
        onchange: () => this.#choices.set(name, isCopy),
      });
      return element("td", {}, element("label", {}, input, sideText(kind, side)));
    });
    const start = spanOf(difference)?.start;
    const time = start === undefined ? "" : ` at ${start.toFixed(2)} s`;
    return element(
      "tr",
      { onclick: () => this.#goTo(difference) },
      element("td", {}, tier[0] + time),
      ...sides,
    );
  }
}

/**
 * @param {string} text
 * @param {string} action
 * @param {() => void} onclick
 */
function notice(text, action, onclick) {
  return element("div", {}, element("span", {}, text), element("button", { onclick }, action));
}
