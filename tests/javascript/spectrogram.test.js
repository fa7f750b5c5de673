import assert from "node:assert/strict";
import { test } from "node:test";

import { addPower } from "../../dashboard/praatseg_dashboard/editor_page/spectrogram.js";
import { seeded } from "./helpers.js";

test("the spectrum is that of the plain Fourier sum, after pre-emphasis and a Gaussian window", () => {
  const samples = Float32Array.from({ length: 161 }, seeded(1));
  const power = new Float32Array(128);
  addPower(samples, 0, power);
  power.forEach((found, bin) => {
    let [real, imaginary] = [0, 0];
    for (let at = 0; at < 160; at++) {
      const value = (samples[at + 1] - 0.98 * samples[at]) * Math.exp(-12 * (at / 79.5 - 1) ** 2);
      real += value * Math.cos((2 * Math.PI * bin * at) / 256);
      imaginary += value * Math.sin((2 * Math.PI * bin * at) / 256);
    }
    assert.ok(Math.abs(Math.sqrt(found) - Math.hypot(real, imaginary)) < 1e-4, `bin ${bin}`);
  });
});
