import assert from "node:assert/strict";
import { test } from "node:test";

import { wordsAround } from "../../dashboard/praatseg_dashboard/editor_page/doubts.js";
import { Selection } from "../../dashboard/praatseg_dashboard/editor_page/selection.js";
import { tier, version } from "./helpers.js";

function selectionOf(given, place) {
  const selection = new Selection(() => {});
  selection.view.domain = [0, 10];
  selection.setVersion(given);
  selection.resume(place);
  return selection;
}

function withDoubts() {
  const given = version("Ann");
  given.tiers.push(tier("Ann doubts", [3, 4, 7, 9], ["", "does not fit", "", "no text", ""]));
  Object.assign(given.speakers[0], { doubts: "Ann doubts", tiers: given.tiers.map(({ key }) => key[0]) });
  return given;
}

const visits = (selection, count, step = 1) =>
  Array.from({ length: count }, () => selection.stepDoubtful(step)?.time);

test("the doubts about the text are visited first, and then the boundaries from the start", () => {
  const selection = selectionOf(withDoubts());
  assert.deepEqual(visits(selection, 5), [3.5, 8, 2, 4, undefined]);
  assert.deepEqual(visits(selection, 3, -1), [2, 8, 3.5]);
});

test("boundaries that come least sure first are visited in that order, also after one was moved", () => {
  const given = version("Ann");
  given.tiers[1].doubtful = [4, 1, 5, 2];
  const selection = selectionOf(given);
  assert.deepEqual(visits(selection, 2), [4, 1]);
  selection.cursor = given.tiers[1].items[1][0] = 1.1;
  assert.deepEqual(visits(selection, 3), [5, 2, undefined]);
});

test("a stored place gives the same view, cursor and next doubt, unless the tiers are new", () => {
  const first = selectionOf(withDoubts());
  visits(first, 3);
  const place = JSON.parse(JSON.stringify(first.place));
  const second = selectionOf(withDoubts(), place);
  assert.deepEqual(second.place, place);
  assert.deepEqual(visits(second, 2), [4, undefined]);
  assert.equal(selectionOf(version("Bob"), place).cursor, null);
});

test("with nothing selected, the arrows select the first label in view", () => {
  for (const command of ["stepInterval", "stepTier"]) {
    const selection = selectionOf(version("Ann"));
    selection[command](-1);
    assert.deepEqual([selection.tier.key[0], selection.span], ["Ann phones", [1, 2]]);
  }
});

test("a doubt shows its words between their neighbours", () => {
  const words = tier("words", [1, 2, 3, 4, 5], ["the", "", "big", "cat", "sat", ""]);
  assert.equal(wordsAround([2, 4, "does not fit"], words), "the [big cat] sat");
  assert.equal(wordsAround([1, 2, "no text"], words), "the [ ] big cat sat");
});
