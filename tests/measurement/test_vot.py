"""Voice onset time: stops whose times are known, and the tier that a person corrects."""

from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from label_helpers import grid_of, tier
from parselmouth.praat import call
from scipy import signal

import praatseg
from praatseg import PraatsegWarning, measure
from praatseg.api.plots import vot_plot
from praatseg.audio.io import open_sound
from praatseg.labels.checked import doubtful_boundaries
from praatseg.measurement.stops.finding import find_stops
from praatseg.measurement.stops.tier import read_stops, voice_onset_tiers
from praatseg.measurement.stops.timing import mark_stops

pytestmark = pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")
SOUND, LABELS = praatseg.demo_files()
RATE = 16_000
COLUMNS = ("closure", "vot_lead", "vot_lag", "vot")


def resonate(samples, *formants):
    for frequency, bandwidth in formants:
        radius = np.exp(-np.pi * bandwidth / RATE)
        samples = signal.lfilter(
            [1], [1, -2 * radius * np.cos(2 * np.pi * frequency / RATE), radius**2], samples
        )
    return samples / abs(samples).max()


@cache
def syllable(vot, pitch=125):
    """0.6 s with a burst at 0.3 s. `vot` is in ms; prevoicing is followed by a lag of 8 ms."""
    random, size, burst = np.random.default_rng(0), round(0.6 * RATE), round(0.3 * RATE)
    onset = burst + 16 * max(vot, 8)
    pulses, noise, click = np.zeros((3, size))
    pulses[onset : size - 1200 : RATE // pitch] = 1
    noise[burst:onset] = random.normal(size=onset - burst)
    click[burst : burst + 120] = random.normal(size=120) * np.linspace(1, 0.3, 120)
    tract = [(650, 90), (1250, 110), (2500, 160), (3500, 250)]
    samples = 0.5 * resonate(signal.lfilter([1, -1], [1, -1.8, 0.81], pulses), *tract) + 0.1 * resonate(
        click, (3000, 3000)
    )
    samples += 0.04 * resonate(np.diff(noise, prepend=0), (650, 400), *tract[1:])
    if vot < 0:
        bar = np.zeros(size)
        bar[burst + 16 * vot : burst : RATE // pitch] = 1
        samples += 0.12 * resonate(np.diff(bar, prepend=0), (190, 90), (250, 300))
    return samples + random.normal(0, 2e-4, size)


def phones_of(vots, name="phones", offset=0.0, end=None):
    """As an aligner gives them: the edges are a little wrong."""
    edges, labels = [0], []
    for index, vot in enumerate(vots):
        time = offset + 0.6 * index
        edges += [time + 0.24, time + 0.29 + max(vot, 8) / 1000, time + 0.52]
        labels += ["", "b" if vot < 30 else "p", "a"]
    return tier(name, [*edges, end or 0.6 * len(vots)], [*labels, ""])


def record(path, vots):
    Path(path).parent.mkdir(exist_ok=True)
    soundfile.write(f"{path}.wav", np.concatenate([syllable(vot) for vot in vots]), RATE)
    praatseg.write_labels(grid_of(phones_of(vots)), f"{path}.TextGrid")


def ms(table, column="vot"):
    return [1000 * row[column] for row in table.rows if row[column] is not None]


def test_a_continuum_from_prevoiced_to_aspirated(tmp_path):
    record(tmp_path / "a", [-120, -60, 12, 25, 50, 90])
    table = measure(tmp_path, vot=True)
    assert table.columns[-4:] == COLUMNS and len(table.rows) == 12
    assert ms(table)[:2] == pytest.approx([-120, -60], abs=8)
    assert ms(table)[2:] == pytest.approx([12, 25, 50, 90], abs=3)
    assert ms(table, "vot_lead")[2:] == [0] * 4 and ms(table, "closure") == []


def test_against_the_lags_that_autovots_authors_marked(shared):
    errors = []
    for path in sorted((shared / "speech/eval/autovot").glob("*.TextGrid"))[::2]:
        ((start, end, _),) = praatseg.read_labels(path).tier("vot").labelled
        rows = [row for row in measure(path, tier="phones", vot=True).rows if row["label"] in ("P", "B")]
        errors.append(abs(min(rows, key=lambda row: abs(row["end"] - end))["vot_lag"] - (end - start)))
    assert len(errors) == 35 and np.mean(np.array(errors) <= 0.005) >= 0.8


def test_the_tier_gives_the_same_table_and_a_correction_in_praat_reaches_it(cli):
    record("sounds/a", [-80, 15, 70])
    direct = measure("sounds", vot=True)
    assert cli("vot", "sounds").code == 0
    assert measure("sounds", vot=True) == direct
    grid = praatseg.read_labels("praatseg-out/a.TextGrid")
    assert grid.names == ("phones", "voice onset", "voice onset strength")
    assert [one.label for one in grid.tier("voice onset").labelled] == ["voicing", "lag", "lag", "lag"]

    in_praat, lag = parselmouth.read("praatseg-out/a.TextGrid"), grid.tier("voice onset").labelled[-1]
    call(in_praat, "Remove boundary at time", 2, lag.end)
    call(in_praat, "Insert boundary", 2, lag.start + 0.0615)
    in_praat.save("praatseg-out/a.TextGrid")
    run = cli("vot", "sounds")
    assert "holds corrections" in run.err and "--tier-name" not in run.err
    assert ms(measure("sounds", vot=True)) == pytest.approx([*ms(direct)[:2], 61.5])


def test_a_tier_from_phones_that_have_changed_is_named_and_made_again(cli):
    record("sounds/a", [15, 70])
    cli("vot", "sounds", "--only", "p")
    with pytest.warns(PraatsegWarning, match=r"not in the tier 'voice onset' \(1\)"):
        assert len(ms(measure("sounds", vot=True))) == 1
    record("sounds/a", [70, 50])
    assert "'voice onset' is stale" in cli("measure", "sounds", "--vot").err
    cli("vot", "sounds", "--only", "p")
    assert ms(measure("sounds", vot=True)) == pytest.approx([70, 50], abs=3)


def test_each_speaker_gets_a_tier_from_their_own_channel(cli):
    ann, bob = (
        np.concatenate([syllable(vot, pitch) for vot in vots])
        for vots, pitch in (([70, 60], 200), ([15, 20], 125))
    )
    channels = np.stack([np.r_[ann, np.zeros(14_400)], np.r_[np.zeros(14_400), bob]], axis=1)
    soundfile.write("talk.wav", channels + 0.1 * channels[:, ::-1], RATE)
    tiers = phones_of([70, 60], "Ann phones", end=2.1), phones_of([15, 20], "Bob phones", 0.9, 2.1)
    praatseg.write_labels(grid_of(*tiers), "talk.TextGrid")
    assert cli("vot", "talk.wav", "--in-place").code == 0
    assert {"Ann voice onset", "Bob voice onset"} < set(praatseg.read_labels("talk.TextGrid").names)
    rows = [row for row in measure("talk.wav", vot=True).rows if row["vot"]]
    assert [row["speaker"] for row in rows] == ["Ann", "Ann", "Bob", "Bob"]
    assert [1000 * row["vot"] for row in rows] == pytest.approx([70, 60, 15, 20], abs=3)


def test_a_stop_without_a_burst_has_no_value_and_is_checked_first(cli):
    Path("sounds").mkdir()
    soundfile.write("sounds/a.wav", np.r_[syllable(70), np.zeros(9600)], RATE)
    phones = phones_of([70, 70])
    praatseg.write_labels(
        grid_of(
            replace(phones, intervals=(*phones.intervals[:-1], phones.intervals[-1]._replace(label="t")))
        ),
        "sounds/a.TextGrid",
    )
    run = cli("measure", "sounds", "--vot")
    assert "no burst (1)" in run.err and "no vowel or sonorant follows (1)" in run.err
    cli("vot", "sounds")
    grid = praatseg.read_labels("praatseg-out/a.TextGrid")
    start, end, label = grid.tier("voice onset").labelled[-1]
    assert label == "no burst" and {start, end} <= set(doubtful_boundaries(grid, "voice onset"))


@pytest.mark.parametrize(
    ("edges", "labels", "expected"),
    [
        ([0.1, 0.13, 0.2, 0.22], ["voicing", "closure", "lag"], (0.1, 0.03, 0.02, 0.02)),
        ([0.1, 0.15, 0.2, 0.22], ["voicing", "closure", "lag"], (0.1, 0.05, 0.02, 0.02)),
        ([0.1, 0.16, 0.2, 0.22], ["Voicing ", "closure", "lag"], (0.1, 0.06, 0.02, -0.06)),
        ([0.1, 0.2], ["voicing"], (0.1, 0.1, None, -0.1)),
        ([0.225, 0.24], ["VOT"], (None, 0, 0.015, 0.015)),
        ([0.1, 0.2, 0.22], ["closure", "lga"], (None,) * 4),
    ],
)
def test_the_rule_for_a_tier_marked_by_hand(edges, labels, expected):
    phones = tier("phones", [0, 0.1, 0.22, 0.4], "aba")
    grid = grid_of(phones, tier("voice onset", [0, *edges, 0.4], ["", *labels, ""]))
    rows = measure(grid, sound=SOUND, vot=True).rows
    assert [tuple(row[column] for column in COLUMNS) for row in rows] == [(None,) * 4, expected, (None,) * 4]


@given(
    st.lists(
        st.tuples(st.integers(1, 300), st.sampled_from(["", "p", "b", "a", "s"])), min_size=1, max_size=8
    )
)
def test_any_phone_tier_gives_a_tier_that_praat_can_hold(parts):

    edges = np.cumsum([0, *(length / 1000 for length, _ in parts)]).round(3).tolist()
    source = open_sound(np.tile(syllable(30)[4000:6400], 17)[: round(edges[-1] * RATE)], sample_rate=RATE)
    marked = mark_stops(source, find_stops(tier("phones", edges, [label for _, label in parts])))
    written, _ = voice_onset_tiers("voice onset", marked, 0, source.end)
    times = [0, *written.boundaries, source.end]
    assert [one[:2] for one in written.intervals] == list(pairwise(times))
    assert (np.diff(times) > 0).all() and len(read_stops(written)) == sum(map(bool, marked))


def test_a_sound_without_phones_is_an_error_that_says_what_to_do(cli):
    soundfile.write("a.wav", syllable(70), RATE)
    run = cli("vot", "a.wav")
    assert run.code == 1 and "a.wav: no tier of phones" in run.err and "Run align first" in run.err


def test_the_plot_has_a_row_for_each_stop(cli):
    record("sounds/a", [70, -80, 15])
    assert cli("measure", "sounds", "--vot", "--plot", "vot.html").out.count("\n") == 7
    assert "Voice onset time (ms)" in Path("vot.html").read_text("utf-8")
    table = measure("sounds", vot=True)
    figure = vot_plot(table).to_dict()
    assert figure["layout"]["yaxis"]["ticktext"] == ["b", "p"]
    dots = figure["data"][0]
    assert dots["x"] == pytest.approx(ms(table)) and [round(y) for y in dots["y"]] == [1, 0, 0]
    assert dots["customdata"][0][:3] == ["a", "phones", 0.24]
