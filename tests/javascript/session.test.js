import assert from "node:assert/strict";
import { test } from "node:test";

import { Outbox } from "../../dashboard/praatseg_dashboard/editor_page/outbox.js";
import { Search } from "../../dashboard/praatseg_dashboard/editor_page/search.js";
import { relabel } from "../../dashboard/praatseg_dashboard/editor_page/tiers.js";
import { FakeStorage, labels, opened, settled, version } from "./helpers.js";

const marks = (saves) => saves().map(({ file, tier, checked }) => [file, tier, checked]);

test("a label that another program changes during the typing is sent as an edit of the old one", async () => {
  const theirs = version("aligned");
  theirs.tiers[1].items[3][2] = "d";
  const { session, editor, saves } = await opened(["aligned"], { look: () => ({ version: theirs }) });
  editor.selectInterval(editor.tier, 3);
  editor.beginLabel();
  await session.refresh();
  editor.draft.text += "s";
  editor.endLabel();
  assert.deepEqual(saves()[0].changes, relabel(["aligned phones", 0], [3, 4, "t"], "ts"));
  assert.equal(labels(editor.tier).join(""), "pada");
});

test("a file that has only just opened is not checked, and Undo goes back and clears the mark", async (context) => {
  context.mock.timers.enable({ apis: ["Date"], now: 5000 });
  const { session, editor, saves } = await opened();
  context.mock.timers.tick(2000);
  await session.checkAndGoOn();
  await session.checkAndGoOn();
  assert.deepEqual([editor.file, ...session.files.map((row) => row.checked)], ["b", true, false, false]);
  await session.travel("undo");
  assert.deepEqual([editor.file, session.files[0].checked], ["a", false]);
  await session.travel("redo");
  await settled();
  assert.deepEqual(
    marks(saves),
    [true, false, true].map((checked) => ["a", "aligned phones", checked]),
  );
});

test("each speaker is checked in turn, before the next file opens", async () => {
  const { session, editor, saves } = await opened(["Ann", "Bob"]);
  const steps = [];
  for (let count = 0; count < 2; count++) {
    session.shownAt = 0;
    await session.checkAndGoOn();
    steps.push([editor.file, editor.speaker.name, session.files[0].checked]);
  }
  await settled();
  assert.deepEqual(steps, [
    ["a", "Bob", false],
    ["b", "Ann", true],
  ]);
  assert.deepEqual(marks(saves), [
    ["a", "Ann phones", true],
    ["a", "Bob phones", true],
  ]);
});

test("whoever checks only the voice onsets is taken to those of the next recording that has any", async () => {
  const withOnsets = () => {
    const given = version("aligned", "onset");
    given.speakers[1].holdsOnsets = true;
    return { version: given };
  };
  const { session, editor } = await opened([], { open: withOnsets });
  session.files[2].hasUncheckedOnsets = true;
  editor.select({ tier: editor.named("onset phones") });
  await session.checkAndGoOn();
  assert.deepEqual([editor.file, editor.speaker.name], ["c", "onset"]);
});

test("edits outlast the page, also those that the last release left in the browser", async () => {
  const storage = new FakeStorage();
  const changes = relabel(["phones", 0], [0, 1, "a"], "b");
  const released = { version: 1, key: "praatseg edit 1 0000 x", file: "a", changes: [], checked: true };
  storage.setItem(released.key, JSON.stringify(released));
  const neverAnswers = () => new Promise(() => {});
  const first = new Outbox(storage, neverAnswers, () => {});
  first.add("a", changes);
  first.add("closed", changes);
  const saved = [];
  const second = new Outbox(
    storage,
    async (entry) => ({ revision: saved.push(entry) }),
    () => {},
  );
  second.recover(new Set(["a"]));
  await settled();
  assert.deepEqual(
    saved.map((entry) => [entry.changes, entry.checked]),
    [
      [[], true],
      [changes, null],
    ],
  );
  assert.deepEqual(
    Object.values(storage).map((entry) => JSON.parse(entry).file),
    ["closed"],
  );
});

test("a file that cannot be saved holds up no other, and is tried again", async (context) => {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const tried = [];
  const save = async ({ file }) => (tried.push(file) === 1 ? { error: "It is locked." } : {});
  const outbox = new Outbox(new FakeStorage(), save, () => {});
  for (const file of "ab") outbox.add(file, relabel(["phones", 0], [0, 1, "a"], "b"));
  await settled();
  context.mock.timers.tick(5000);
  await settled();
  assert.deepEqual([tried, outbox.entries], [["a", "b", "a"], []]);
});

test("a search steps from the cursor through all files, and a number is a time unless it is a label", async () => {
  const token = (file, start) => ({ file, tier: ["aligned phones", 0], start, end: start + 1 });
  const tokens = [token("a", 2), token("a", 4), token("c", 2)];
  const answer = ({ text }) => ({ found: { tokens, isExact: text !== "7" } });
  const { session, editor } = await opened(["aligned"], { search: answer });
  const search = new Search(session);
  await search.find("7");
  assert.deepEqual([editor.cursor, search.found], [7, null]);
  await search.find("3.5");
  await search.find("55");
  const visited = [[editor.file, editor.span[0]]];
  for (const step of [1, 1, -1]) {
    await search.step(step);
    visited.push([editor.file, editor.span[0]]);
  }
  assert.deepEqual(visited, [
    ["a", 4],
    ["c", 2],
    ["a", 2],
    ["c", 2],
  ]);
});
