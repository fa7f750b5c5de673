// The field in which a label is typed, with its help for the IPA.

import { byId, byIdAs, element } from "./dom.js";
import { CHART, COMMON, familyOf, howToType, nameOf, turned } from "./ipa.js";

/** @import { Editor } from "./editor.js" */

export class LabelField {
  field = byIdAs("label", HTMLTextAreaElement);

  /** @param {Editor} editor */
  constructor(editor) {
    const { field } = this;
    this.editor = editor;
    field.onfocus = () => editor.draft ?? editor.beginLabel();
    field.onblur = () => editor.endLabel();
    field.oninput = () => {
      if (!editor.draft) editor.beginLabel();
      if (editor.draft) editor.draft.text = field.value;
      editor.onChange();
    };
    field.onkeydown = (event) => event.isComposing || this.#takeKey(event);
    for (const type of ["input", "keyup", "click", "blur"])
      field.addEventListener(type, () => this.#suggest());
    this.#suggest();
    for (const [title, symbols] of Object.entries(CHART)) {
      byId("chart").append(element("h2", {}, title), ...symbols.map((symbol) => this.#button(symbol)));
    }
    byId("show-chart").onmousedown = (event) => event.preventDefault();
    byId("show-chart").onclick = () => this.showChart(Boolean(byId("chart").hidden));
  }

  /** @param {boolean} isShown */
  showChart(isShown) {
    byId("chart").hidden = !isShown;
    byId("show-chart").ariaExpanded = String(isShown);
  }

  /** Lets the user type over the label of the selected segment. */
  begin() {
    const { editor, field } = this;
    if (editor.isLocked || !editor.selectSegment()) return;
    editor.beginLabel();
    Object.assign(field, { disabled: false, value: editor.draft?.text }).focus({ preventScroll: true });
    field.select();
  }

  show() {
    const { tier, interval, isLocked, draft } = this.editor;
    const text = draft?.text ?? (interval === null ? "" : (tier?.items[interval][2] ?? ""));
    if (this.field.value !== text) this.field.value = text;
    this.field.disabled = !draft && (interval === null || isLocked);
    this.field.placeholder = interval === null ? "Select a segment to type its label" : "Label";
  }

  /** @param {KeyboardEvent} event */
  #takeKey(event) {
    const { editor } = this;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const symbol = step && turned(this.#lastLetter(), step);
    if (!symbol && !["Enter", "Escape", "Tab"].includes(event.key)) return true;
    event.preventDefault();
    event.stopPropagation();
    if (symbol) this.#put(symbol, true);
    else if (event.key === "Tab") {
      editor.endLabel();
      editor.stepInterval(event.shiftKey ? -1 : 1);
      editor.play();
      this.begin();
    } else {
      if (event.key === "Escape") editor.draft = null;
      editor.endLabel();
      byId("canvas").focus({ preventScroll: true });
    }
    return true;
  }

  #lastLetter() {
    const { selectionStart, selectionEnd, value } = this.field;
    return selectionStart === selectionEnd ? (value[selectionEnd - 1] ?? "") : "";
  }

  /**
   * @param {string} symbol
   * @param {boolean} replacesLast
   */
  #put(symbol, replacesLast) {
    const { field } = this;
    if (field.disabled) return;
    field.focus({ preventScroll: true });
    field.setRangeText(symbol, field.selectionStart - Number(replacesLast), field.selectionEnd, "end");
    field.dispatchEvent(new Event("input"));
  }

  /** @param {string} symbol */
  #button(symbol, replacesLast = false) {
    const title = [nameOf(symbol), `Type ${howToType(symbol).join(" ")}`].filter(Boolean).join(". ");
    const button = element("button", { title, tabIndex: -1 }, /^\p{M}/u.test(symbol) ? `◌${symbol}` : symbol);
    // The field keeps the focus and its caret.
    button.onmousedown = (event) => event.preventDefault();
    button.onclick = () => this.#put(symbol, replacesLast);
    return button;
  }

  /** Offers the symbols that the last letter can be turned into. */
  #suggest() {
    const last = document.activeElement === this.field ? this.#lastLetter() : "";
    const relatives = familyOf(last).filter((symbol) => symbol !== last);
    const common = relatives.length ? COMMON.slice(-3) : COMMON;
    byId("similar").replaceChildren(
      ...relatives.map((symbol) => this.#button(symbol, true)),
      ...common.map((symbol) => this.#button(symbol)),
    );
  }
}
