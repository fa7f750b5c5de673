// Keeps the editor in step with the files: opens them, saves edits and marks, and follows other programs.

import { Editor } from "./editor.js";
import { Outbox } from "./outbox.js";
import { Sound } from "./sound.js";
import { apply, compose } from "./tiers.js";

/** @import { Mark } from "./editor.js" */
/** @import { Entry } from "./outbox.js" */
/** @import { Answer, Ask, Conflict, Row, Target, Version } from "./protocol.js" */

/** A file counts as seen after this long on show, so a second stroke of the same key cannot check it. */
const SEEN_AFTER_MS = 1000;
/** The place is stored once the view has rested for this long. */
const RESTING_MS = 400;
const OUTLINE_MS = 700;

export class Session {
  /** @type {Row[]} The recordings. They keep their order while the user works through them. */
  files = [];
  /** The recording that is being opened; else blank. */
  wanted = "";
  /** @type {string | null} That of the TextGrid on show. */
  revision = null;
  /** @type {Conflict | null} */
  conflict = null;
  /** @type {string[]} What has happened. Each is shown until it is dismissed. */
  notices = [];
  /** @type {string[]} What holds for the open recording. */
  remarks = [];
  /** When C last brought new tiers into view, in ms; 0 once the user has worked on them. */
  shownAt = 0;
  /** @type {Target | null} The token that was gone to last. */
  target = null;
  #listing = 0;
  #storedPlace = "";
  #placeTimer = 0;

  /**
   * @param {Ask} ask
   * @param {Storage} storage
   * @param {() => void} onChange Called when anything has to be drawn again.
   */
  constructor(ask, storage, onChange) {
    this.ask = ask;
    this.onChange = onChange;
    this.editor = new Editor(
      (changes, action) => this.outbox.add(this.editor.file, changes, action && { action }),
      () => {
        clearTimeout(this.#placeTimer);
        this.#placeTimer = setTimeout(() => this.storePlace(), RESTING_MS);
        onChange();
      },
    );
    /** @type {Outbox} */
    this.outbox = new Outbox(
      storage,
      (entry) => this.#save(entry),
      (entry, answer) => this.#takeSaved(entry, answer),
    );
  }

  /** @param {string} file */
  row(file = this.editor.file) {
    return this.files.find((row) => row.id === file);
  }

  /**
   * The first recording after the open one, or before it if `step` is -1, for which `isWanted` holds.
   * @param {number} step
   * @param {(row: Row) => boolean} isWanted
   */
  following(step, isWanted = () => true) {
    const rows = step > 0 ? this.files : this.files.toReversed();
    const at = rows.findIndex((row) => row.id === (this.wanted || this.editor.file));
    return [...rows.slice(at + 1), ...rows.slice(0, Math.max(0, at))].find(isWanted);
  }

  /** Lists the recordings, and opens the one that the dashboard has chosen, else the least sure. */
  async openCorpus() {
    const listing = ++this.#listing;
    this.storePlace();
    const { files = [], chosen, target, error } = await this.ask({ kind: "list" });
    if (listing !== this.#listing) return;
    if (error) this.#notify([error]);
    this.files = files;
    this.outbox.recover(new Set(files.map((row) => row.id)));
    if (files.length) await this.open(target?.file ?? chosen ?? files[0].id);
    if (target) await this.showToken(target);
    this.onChange();
  }

  /** @param {string} file */
  async open(file) {
    this.editor.endLabel();
    this.storePlace();
    this.wanted = file;
    this.onChange();
    const answer = await this.ask({ kind: "open", file });
    if (this.wanted !== file) return;
    const sound = answer.sound ? new Sound(file, answer.sound, this.onChange) : null;
    sound?.takeOutline(answer);
    if (sound && answer.isDecoding) this.#awaitOutline(sound);
    const version = answer.version ?? { tiers: [], speakers: [], revision: null, isLocked: true };
    this.editor.open(file, sound, this.#withPending(file, version), answer.place);
    this.#storedPlace = JSON.stringify(this.editor.place);
    Object.assign(this, { wanted: "", revision: version.revision, conflict: answer.conflict ?? null });
    this.remarks = [...(answer.remarks ?? []), ...(answer.error ? [answer.error] : [])];
    this.#updateRows(answer.row ? [answer.row] : []);
    this.onChange();
  }

  /** @param {Sound} sound A long one, which the server is still reading. */
  #awaitOutline(sound) {
    setTimeout(async () => {
      await sound.fetching;
      if (this.editor.sound !== sound) return;
      const answer = await this.ask({ kind: "outline", file: sound.file });
      if (this.editor.sound === sound) this.remarks = [...this.remarks, ...(answer.remarks ?? [])];
      sound.takeOutline(answer);
      if (answer.isDecoding) this.#awaitOutline(sound);
    }, OUTLINE_MS);
  }

  /**
   * Opens a token's recording, and selects and plays the token.
   * @param {Target} target
   */
  async showToken(target) {
    if (target.file !== (this.wanted || this.editor.file) || this.wanted) await this.open(target.file);
    if (target.file !== this.editor.file) return;
    this.target = target;
    this.editor.selectToken(target);
    this.editor.play();
  }

  /** Follows what Praat or another tab has saved meanwhile. */
  async refresh() {
    const { file } = this.editor;
    if (!file || this.wanted || this.outbox.entries.length) return;
    const answer = await this.ask({ kind: "look", file, revision: this.revision });
    const isNew = answer.version !== undefined && file === this.editor.file;
    const standing = this.editor.standingEdits;
    this.#take(file, answer);
    if (!isNew) return;
    const hasReplaced = !this.conflict && this.editor.standingEdits < standing;
    const kept = hasReplaced ? " It changed an edit of yours, which is kept in .praatseg-history." : "";
    this.editor.say(`This file was just saved by another window or program.${kept}`);
  }

  /** @param {number[]} taken The places in the conflict's differences at which the user chose the copy. */
  async settle(taken) {
    const { file } = this.editor;
    const answer = await this.ask({ kind: "settle", file, ...this.conflict, differences: undefined, taken });
    this.#take(file, answer);
    if (!answer.error) return;
    this.#notify([answer.error]);
    await this.refresh();
  }

  /** Has the server remember where the user is, so that any tab can go on from there. */
  storePlace() {
    const { file, sound, place } = this.editor;
    if (!sound || this.wanted || this.#storedPlace === JSON.stringify(place)) return;
    this.#storedPlace = JSON.stringify(place);
    this.ask({ kind: "place", file, place });
  }

  /**
   * Sets or clears a checked mark, as a step that can be undone.
   * @param {string} tier
   * @param {boolean} checked
   */
  mark(tier, checked) {
    const mark = { file: this.editor.file, tier, checked };
    this.editor.remember({ changes: [], mark });
    this.#setMark(mark);
  }

  /** Marks the active speaker as checked, and goes on to the next speaker or recording. */
  async checkAndGoOn() {
    const { editor } = this;
    const { speaker, file } = editor;
    if (this.wanted || !speaker || editor.isLocked || Date.now() - this.shownAt < SEEN_AFTER_MS) return;
    const what = editor.speakers.length > 1 ? `${speaker.name} in ${this.row()?.name}` : this.row()?.name;
    const mark = speaker.checked ? null : { file, tier: speaker.tier, checked: true };
    if (mark) this.#setMark(mark);
    // Someone who checks the voice onsets and leaves the phones wants the same in the next recording.
    const isOnsetsOnly =
      speaker.holdsOnsets && editor.speakers.some((one) => !one.checked && !one.holdsOnsets);
    const uncheckedTier = () =>
      editor.named(editor.speakers.find((one) => !one.checked && (one.holdsOnsets || !isOnsetsOnly))?.tier);
    const nextTier = uncheckedTier();
    /** @param {Row} row */
    const isWanted = (row) =>
      !row.problem && (isOnsetsOnly ? row.hasUncheckedOnsets : !row.checked && row.hasTiers);
    const nextFile = nextTier ? undefined : this.following(1, isWanted);
    // The step goes to the history of the file that is on show next, where the user will press Undo.
    if (mark) editor.remember({ changes: [], mark }, nextFile?.id);
    if (nextFile) await this.open(nextFile.id);
    if (nextTier || (nextFile && isOnsetsOnly)) editor.select({ tier: uncheckedTier() ?? editor.tier });
    this.shownAt = Date.now();
    const last = isOnsetsOnly ? "All the voice onsets are checked." : "Every file with tiers is checked.";
    editor.say(nextTier || nextFile ? `${what} is checked. Undo takes that back.` : last);
  }

  /** @param {"undo" | "redo"} direction */
  async travel(direction) {
    // The new phones of a mended word must come first, since they are the next step to undo.
    const isAligning = this.outbox.entries.some((entry) => entry.action?.kind === "respell");
    const mark = this.wanted || isAligning ? undefined : this.editor.travel(direction);
    if (!mark) return;
    this.#setMark(mark);
    if (mark.file !== this.editor.file) await this.open(mark.file);
    this.editor.select({ tier: this.editor.named(mark.tier) ?? this.editor.tier });
    this.editor.say(mark.checked ? "Marked as checked again." : "No longer marked as checked.");
  }

  /** @param {Mark} mark */
  #setMark({ file, tier, checked }) {
    this.outbox.add(file, [], { tier, checked });
    const speakers = file === this.editor.file ? this.editor.speakers : [];
    for (const speaker of speakers) if (speaker.tier === tier) speaker.checked = checked;
    const row = this.row(file);
    if (row) row.checked = checked && speakers.every((speaker) => speaker.checked);
    this.onChange();
  }

  /** @param {Entry} entry */
  #save({ file, changes, checked, tier, action }) {
    const revision = file === this.editor.file ? this.revision : null;
    return this.ask({ kind: "save", file, changes, checked, tier, action, revision });
  }

  /**
   * @param {Entry} entry
   * @param {Answer} answer
   */
  #takeSaved({ file, action }, answer) {
    const changes = compose([], answer.changes ?? []);
    if (changes.length) this.editor.remember({ changes }, file);
    if (action?.kind === "respell" && file === this.editor.file) {
      this.editor.remark = changes.length
        ? "The word's phones were aligned again. Undo brings the old ones back."
        : "";
    }
    this.#take(file, answer);
    const row = this.row(file);
    if (row && answer.conflict !== undefined) row.hasConflict = answer.conflict !== null;
    if (row && file === this.editor.file) row.doubtful = this.editor.stopCount;
  }

  /**
   * Takes what an answer says of a file's present state.
   * @param {string} file
   * @param {Answer} answer
   */
  #take(file, answer) {
    this.#notify(answer.notices ?? []);
    this.#updateRows(answer.files ?? (answer.row ? [answer.row] : []));
    if (file === this.editor.file && !answer.error && !answer.isClosed) {
      this.revision = answer.version?.revision ?? answer.revision ?? this.revision;
      this.conflict = answer.conflict ?? null;
      if (answer.speakers && !this.outbox.pendingFor(file).length) this.editor.speakers = answer.speakers;
      if (answer.version) {
        this.editor.isLocked = answer.version.isLocked;
        this.editor.setVersion(this.#withPending(file, answer.version));
      }
    }
    this.onChange();
  }

  /**
   * The server's version of a file, with the edits and marks that are still on their way laid over it.
   * @param {string} file
   * @param {Version} version
   */
  #withPending(file, version) {
    for (const { changes, checked, tier } of this.outbox.pendingFor(file)) {
      apply(version.tiers, changes);
      const speaker = version.speakers.find((one) => one.tier === (tier ?? one.tier));
      if (speaker && checked !== null) speaker.checked = checked;
    }
    return version;
  }

  /** @param {Row[]} rows */
  #updateRows(rows) {
    const byId = new Map(rows.map((row) => [row.id, row]));
    for (const row of this.files) {
      const isMarkPending = this.outbox.pendingFor(row.id).some((entry) => entry.checked !== null);
      Object.assign(row, byId.get(row.id), isMarkPending ? { checked: row.checked } : {});
    }
  }

  /** @param {string[]} texts */
  #notify(texts) {
    this.notices = [...new Set([...this.notices, ...texts])];
  }

  /** @param {string} text */
  dismiss(text) {
    this.notices = this.notices.filter((one) => one !== text);
    this.remarks = this.remarks.filter((one) => one !== text);
    this.onChange();
  }
}
