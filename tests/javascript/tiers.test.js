import assert from "node:assert/strict";
import { test } from "node:test";

import * as edits from "../../dashboard/praatseg_dashboard/editor_page/tiers.js";
import { labels, seeded, version } from "./helpers.js";

function randomEdit(tiers, random) {
  const tier = tiers[Math.floor(random() * tiers.length)];
  const index = Math.floor(random() * tier.items.length);
  const [kind, time] = [random(), edits.rounded(10 * random())];
  if (kind < 0.3) return edits.split(tier, time);
  if (kind < 0.5 || index === 0) return edits.relabel(tier.key, tier.items[index], time.toFixed(0));
  if (kind < 0.7) return edits.join(tier, index);
  const edges = edits.sharedEdges(tiers, tier, index);
  return edits.move(edges, edits.allowedTime(edges, time));
}

test("random edits leave no gap or overlap, and their sum and its inverse do the same at once", () => {
  for (let seed = 0; seed < 200; seed++) {
    const [random, { tiers }, { tiers: atOnce }] = [seeded(seed), version("Ann"), version("Ann")];
    let sum = [];
    for (let count = 0; count < 20; count++) {
      const edit = randomEdit(tiers, random);
      assert.ok(edits.apply(tiers, edit));
      sum = edits.compose(sum, edit);
    }
    for (const { items } of tiers) {
      assert.deepEqual([...items.map(([start]) => start), 10], [0, ...items.map(([, end]) => end)]);
      assert.ok(items.every(([start, end]) => start < end));
    }
    assert.ok(edits.apply(atOnce, sum));
    assert.deepEqual(atOnce, tiers);
    assert.ok(edits.apply(tiers, edits.inverse(sum)));
    assert.deepEqual(tiers, version("Ann").tiers);
  }
});

test("a word's edge moves with its phone's, and not with another speaker's", () => {
  const { tiers } = version("Ann", "Bob");
  const edges = edits.sharedEdges(tiers, tiers[0], 1);
  edits.apply(tiers, edits.move(edges, edits.allowedTime(edges, 3)));
  assert.deepEqual(
    tiers.map(({ items }) => items[1][0]),
    [1.999, 1.999, 1, 1],
  );
});

test("an edit of an interval that has changed since changes no tier", () => {
  const { tiers } = version("Ann");
  const moving = edits.move(edits.sharedEdges(tiers, tiers[0], 1), 1.5);
  edits.apply(tiers, edits.relabel(tiers[1].key, tiers[1].items[1], "b"));
  assert.equal(edits.apply(tiers, moving), false);
  assert.deepEqual([tiers[0].items[1][0], labels(tiers[1]).join("")], [1, "bata"]);
});
