// The list of recordings, with the progress.

import { byId, byIdAs, element, scrollTo } from "./dom.js";

/** @import { Row } from "./protocol.js" */

/**
 * The style, the mark and the meaning of a recording's state.
 * @param {Row} row
 */
function stateOf(row) {
  if (row.hasConflict) return ["conflict", "2 versions", "two versions, to be compared"];
  if (row.problem) return ["problem", "!", row.problem];
  if (row.checked) return ["checked", "✓", "checked"];
  if (!row.hasTiers) return ["", "no tiers", "no tiers yet"];
  return ["doubtful", String(row.doubtful || ""), `${row.doubtful} doubtful places`];
}

export class FileList {
  /** @type {Row[]} */
  #rows = [];
  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  #current = "";

  /** @param {(file: string) => void} onChoose */
  constructor(onChoose) {
    this.onChoose = onChoose;
  }

  /**
   * Changes only what differs, since a list may hold thousands of recordings.
   * @param {Row[]} rows
   * @param {string} current
   */
  show(rows, current) {
    const isNew = rows !== this.#rows;
    if (isNew) {
      this.#rows = rows;
      this.#buttons = rows.map((row) => {
        const parts = [element("span", {}, row.name), element("small")];
        return element("button", { onclick: () => this.onChoose(row.id) }, ...parts);
      });
      byId("files").replaceChildren(...this.#buttons.map((button) => element("li", {}, button)));
    }
    rows.forEach((row, index) => {
      const [className, mark, meaning] = stateOf(row);
      const [button, title] = [this.#buttons[index], `${row.name}: ${meaning}`];
      if (button.title !== title) Object.assign(button, { className, title }).children[1].textContent = mark;
      if (!isNew && current === this.#current) return;
      button.ariaCurrent = row.id === current ? "true" : null;
      if (row.id === current) scrollTo(byId("files"), button.parentElement);
    });
    this.#current = current;
    const checked = rows.filter((row) => row.checked).length;
    byId("tally").textContent = `${checked} of ${rows.length} checked`;
    Object.assign(byIdAs("share", HTMLProgressElement), { max: rows.length || 1, value: checked });
    byId("order").hidden = !rows.some((row) => row.doubtful);
    document.body.classList.toggle("single", rows.length < 2);
  }
}
