"""Times whose unit the file does not state."""

from itertools import pairwise

import pytest
from label_helpers import PHONES, add_sound, labelled, read

from praatseg import UsageError

LAYOUTS = {
    "tabs.txt": "{}\t{}\t{}",
    "spaces.txt": "{} {} {}",
    "spaces.lab": "{} {} {}",
    "bare.csv": "{},{},{}",
    "titled.csv": "{},{},{}",
    "tiers.tsv": "phones\t{}\t{}\t{}",
}


def write(folder, name, per_second):
    lines = [LAYOUTS[name].format(round(a * per_second), round(b * per_second), c) for a, b, c in PHONES]
    (folder / name).write_text("start,end,label\n" * name.startswith("titled") + "\n".join(lines))
    return folder / name


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("per_second", [100, 1000, 44_100, 10**7])
def test_the_sound_tells_the_unit(tmp_path, name, per_second):
    path = write(tmp_path, name, per_second)
    add_sound(path, 0.8, 44_100)
    assert labelled(read(path)[0])[0][1] == PHONES


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize(("per_second", "unit"), [(100, "frames"), (1000, "ms"), (200, "5ms")])
def test_without_a_sound_the_option_is_named_and_settles_it(tmp_path, name, per_second, unit):
    path = write(tmp_path, name, per_second)
    assert "`time_unit=" in read(path)[1]
    grid, told = read(path, time_unit=unit)
    assert (labelled(grid)[0][1], told) == (PHONES, "")


def test_a_unit_taken_from_the_sound_is_told(tmp_path):
    path = tmp_path / "a.csv"
    add_sound(path, 0.8)
    grid, told = read(path, "start,end,label\n99.5,250.5,m\n250.5,700,a")
    assert (labelled(grid)[0][1][0], "read as milliseconds" in told) == ((0.0995, 0.2505, "m"), True)


@pytest.mark.parametrize(("seconds", "end"), [(None, 0.4), (0.4, 0.4), (0.8, 0.8)])
def test_frames_last_10_ms_unless_20_fit_the_sound_exactly(tmp_path, seconds, end):
    if seconds:
        add_sound(tmp_path / "a.csv", seconds)
    grid = read(tmp_path / "a.csv", "start_frame,end_frame,label\n0,15,m\n15,40,a")[0]
    assert grid.tiers[0].labelled[-1].end == end


@pytest.mark.parametrize("edges", [(0, 1, 2, 3), (0.1, 1.4, 2.5), (0, 40, 95)])
def test_seconds_that_fit_the_sound_or_barely_overshoot_it_stay_seconds(tmp_path, edges):
    add_sound(tmp_path / "a.txt", 100 if edges[-1] > 3 else 2, 4000)
    grid, told = read(tmp_path / "a.txt", "".join(f"{start}\t{end}\tx\n" for start, end in pairwise(edges)))
    assert (grid.tiers[0].labelled[-1].end, "were read as" in told) == (edges[-1], False)


def test_audacitys_own_long_labels_are_not_questioned(tmp_path):
    assert read(tmp_path / "a.txt", "0.000000\t100.000000\tmusic\n100.000000\t250.000000\tspeech\n")[1] == ""


def test_a_stated_unit_is_not_overruled(tmp_path):
    grid = read(tmp_path / "a.csv", "start (s),end (s),label\n0,250,m", time_unit="ms")[0]
    assert grid.end == 250


@pytest.mark.parametrize("unit", ["fortnights", "0ms", "1..5ms", ""])
def test_an_unknown_unit_is_a_wrong_call(tmp_path, unit):
    with pytest.raises(UsageError, match="unknown time unit"):
        read(tmp_path / "a.txt", time_unit=unit)
