// Edits on their way to the disk. Each stays in the browser's storage until the server has saved it.

import { newId } from "./server.js";
import { compose } from "./tiers.js";

/** @import { Action, Answer, Edit } from "./protocol.js" */

/**
 * @typedef {object} Entry
 * @property {1} version
 * @property {string} key Its name in the storage.
 * @property {string} file
 * @property {Edit} changes
 * @property {boolean | null} checked True or false sets a checked mark, and null leaves all marks.
 * @property {string} [tier] The tier whose mark is set. Without one, the server chooses it.
 * @property {Action} [action] What the server does after the changes.
 * @property {boolean} [wasSent]
 */

const PREFIX = "praatseg edit ";
const RETRY_MS = 3000;

export class Outbox {
  /** @type {Entry[]} */
  entries = [];
  isSending = false;
  /** Why the last attempt to save failed; else blank. */
  failure = "";

  /**
   * @param {Storage} storage
   * @param {(entry: Entry) => Promise<Answer>} save
   * @param {(entry: Entry, answer: Answer) => void} onAnswer Follows each attempt to save.
   */
  constructor(storage, save, onAnswer) {
    this.storage = storage;
    this.save = save;
    this.onAnswer = onAnswer;
  }

  /**
   * Takes up what a closed or reloaded page left for these files.
   * @param {Set<string>} files
   */
  recover(files) {
    const known = new Set(this.entries.map((entry) => entry.key));
    for (const key of Object.keys(this.storage).sort()) {
      if (!key.startsWith(PREFIX) || known.has(key)) continue;
      const entry = JSON.parse(this.storage.getItem(key) ?? "null");
      if (entry?.version === 1 && files.has(entry.file)) this.entries.push({ ...entry, wasSent: true });
    }
    this.send();
  }

  /**
   * @param {string} file
   * @param {Edit} changes
   * @param {{tier: string, checked: boolean} | {action: Action}} [then] A mark or an action, to follow the changes.
   */
  add(file, changes, then) {
    let entry = this.entries.at(-1);
    // An entry that was sent may have been saved, so it must be repeated as it was.
    if (entry?.file !== file || entry.wasSent || entry.checked !== null || entry.action) {
      const place = String(this.entries.length).padStart(4, "0");
      entry = {
        version: 1,
        key: `${PREFIX}${Date.now()} ${place} ${newId()}`,
        file,
        changes: [],
        checked: null,
      };
      this.entries.push(entry);
    }
    Object.assign(entry, then, { changes: compose(entry.changes, changes) });
    try {
      this.storage.setItem(entry.key, JSON.stringify(entry));
    } catch {
      // The storage is full; the edit is still sent.
    }
    this.send();
  }

  /** @param {string} file */
  pendingFor(file) {
    return this.entries.filter((entry) => entry.file === file);
  }

  async send() {
    if (this.isSending || !this.entries.length) return;
    const [entry] = this.entries;
    this.isSending = entry.wasSent = true;
    const answer = await this.save(entry);
    this.isSending = false;
    this.failure = answer.error ?? "";
    if (answer.error) {
      // Other files' edits go first, so that one locked file holds up no other.
      const own = this.pendingFor(entry.file);
      this.entries = [...this.entries.filter((other) => other.file !== entry.file), ...own];
    } else {
      this.entries.shift();
      if (!answer.isClosed) this.storage.removeItem(entry.key);
    }
    // This comes first, since the next edit is sent with the revision that this answer brings.
    this.onAnswer(entry, answer);
    if (answer.error && this.entries[0].wasSent) setTimeout(() => this.send(), RETRY_MS);
    else this.send();
  }
}
