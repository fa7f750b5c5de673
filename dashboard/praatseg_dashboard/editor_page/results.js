// The search field, and the list of the tokens that it found.

import { byId, byIdAs, element, scrollTo } from "./dom.js";
import { counted } from "./words.js";

/** @import { Search } from "./search.js" */

/** A common phone has thousands of tokens, so only this many on each side of the present one get a row. */
const REACH = 60;

export class Results {
  /** @type {unknown[]} */
  #shown = [];

  /** @param {Search} search */
  constructor(search) {
    this.search = search;
    this.field = byIdAs("find", HTMLInputElement);
    this.tiers = byIdAs("found-on", HTMLSelectElement);
    this.field.onkeydown = (event) => {
      if (event.key === "Escape") byId("canvas").focus({ preventScroll: true });
      if (event.key === "f" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        this.focus();
      }
      if (event.key !== "Enter" || event.isComposing) return;
      if (search.found && search.text === this.field.value) search.step(event.shiftKey ? -1 : 1);
      else
        search
          .find(this.field.value)
          .then(() => search.found || byId("canvas").focus({ preventScroll: true }));
    };
    this.field.oninput = () => this.field.value || search.close();
    this.tiers.onchange = () => {
      search.choose(this.tiers.value);
      if (search.at < 0) search.step(1);
    };
    byId("close-results").onclick = () => {
      this.field.value = "";
      search.close();
    };
  }

  /** Lists the tokens of the selected label. With none selected, it lets the user type what to find. */
  findSelected() {
    const { tier, interval } = this.search.session.editor;
    const label = interval === null ? "" : tier?.items[interval][2].trim();
    if (!tier || !label) return this.focus();
    this.field.value = label;
    this.search.find(label, tier.key[0]);
  }

  focus() {
    this.field.focus({ preventScroll: true });
    this.field.select();
  }

  show() {
    const { search } = this;
    const { found, tokens, at, text, session } = search;
    if ([found, tokens, at].every((value, index) => value === this.#shown[index])) return;
    this.#shown = [found, tokens, at];
    document.body.classList.toggle("searching", found !== null);
    byId("found-count").textContent = "";
    if (!found) return;
    byId("found-count").textContent =
      at < 0 ? counted(tokens.length, "token") : `${at + 1} of ${tokens.length}`;
    byId("found-note").textContent = [
      !found.count && `No label holds “${text}”.`,
      found.count && !found.isExact && `No label is “${text}”. These contain it.`,
      found.count > found.tokens.length &&
        `Only the first ${found.tokens.length} of ${found.count} are listed.`,
      found.unreadable.length && `Not searched, because they cannot be read: ${found.unreadable.join(", ")}.`,
    ]
      .filter(Boolean)
      .join(" ");
    const names = [...new Set(found.tokens.map((token) => token.tier[0]))];
    const options = names.map((name) => element("option", { value: name }, name));
    this.tiers.replaceChildren(element("option", { value: "" }, "On all tiers"), ...options);
    Object.assign(this.tiers, { value: search.tier, hidden: names.length < 2 });
    const first = Math.max(0, at - REACH);
    const rows = tokens.slice(first, first + 2 * REACH + 1).map((token, offset) => {
      const where = [
        session.files.length > 1 && session.row(token.file)?.name,
        `${token.start.toFixed(1)} s`,
      ];
      const button = element(
        "button",
        { onclick: () => search.show(first + offset), ariaCurrent: first + offset === at ? "true" : null },
        element("span", {}, `${token.before.slice(-12)} `, element("b", {}, token.label), ` ${token.after}`),
        element("small", {}, [...where, names.length > 1 && token.tier[0]].filter(Boolean).join(", ")),
      );
      return element("li", {}, button);
    });
    byId("tokens").replaceChildren(...rows);
    scrollTo(byId("tokens"), rows[at - first]);
  }
}
