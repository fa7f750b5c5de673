"""ELAN's text export, written here as ELAN's Transcription2TabDelimitedText writes it."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from label_helpers import labelled, read, timed_labels

from praatseg import LabelError
from praatseg.labels.io import read_recordings

pytestmark = pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")
NOTATIONS = {
    "hh:mm:ss.ms": lambda ms: f"00:{ms // 60_000:02}:{ms % 60_000 / 1000:06.3f}",
    "ss.msec": lambda ms: str(ms / 1000),
    "msec": str,
    "PAL": lambda ms: f"00:{ms // 60_000:02}:{ms // 1000 % 60:02}:{ms % 1000 // 40:02}",
}
FIELDS = {"Begin Time": lambda a, b: a, "End Time": lambda a, b: b, "Duration": lambda a, b: b - a}

notations = st.lists(st.sampled_from(range(4)), min_size=1, unique=True).filter(lambda each: each != [3])
notations = notations.map(lambda each: [list(NOTATIONS)[index] for index in sorted(each)])
labels = st.sampled_from(["a", "ʃ", "2", "35", "0.5", '"a', 'said "no"', "x, y; z", "start", "#"])
items = timed_labels(labels, 1000, min_size=3)
in_one_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)


def times(item, fields, chosen):
    return [NOTATIONS[each](FIELDS[field](*item[:2])) for field in fields for each in chosen]


def line(before, timing, after, is_csv):
    text = (lambda cell: '"' + cell.replace('"', '""') + '"') if is_csv else str
    return ("," if is_csv else "\t").join([*map(text, before), *timing, *map(text, after)]) + "\n"


def in_seconds(rows):
    return [(start / 1000, end / 1000, label) for start, end, label in rows]


@in_one_folder
@given(
    phones=items,
    words=items,
    chosen=notations,
    has_duration=st.booleans(),
    participant=st.sampled_from([[], [""], ["Anna"], ["01"]]),
    after=st.sampled_from(
        [[], ["a.eaf"], ["C:\\my data\\a.eaf"], ["a.eaf", "/data/a.eaf"], ["vowel", "a.eaf"]]
    ),
    opening=st.sampled_from(["", '"#file:///data/a b.wav -- offset: 0"\n\n', '"#a.eaf"\n']),
    is_csv=st.booleans(),
)
def test_a_row_an_annotation(
    tmp_path, phones, words, chosen, has_duration, participant, after, opening, is_csv
):
    fields = list(FIELDS)[: 2 + has_duration]
    tiers = {"phones": phones, "words": words}
    text = opening + "".join(
        line([name, *participant], times(item, fields, chosen), [item[2], *after], is_csv)
        for name, rows in tiers.items()
        for item in rows
    )
    assert labelled(read(tmp_path / "a.txt", text)[0]) == [(name, in_seconds(tiers[name])) for name in tiers]


@in_one_folder
@given(
    rows=items,
    chosen=notations,
    fields=st.sampled_from([(0, 1), (0, 1, 2), (0, 2), (1, 2)]),
    names=st.sampled_from([("words", "gloss"), ("text", "speaker"), ("type", "time"), ("A: ipa", "B: ipa")]),
    after=st.sampled_from([None, [], ["a.eaf"], ["a.eaf", "/data/a.eaf"]]),
    is_csv=st.booleans(),
)
def test_a_column_a_tier(tmp_path, rows, chosen, fields, names, after, is_csv):
    fields = [list(FIELDS)[index] for index in fields]
    titles = [f"{field} - {each}" for field in fields for each in chosen]
    text = line([*titles, *names, *([] if after is None else ["File", "File Path"])], [], [], is_csv)
    for index, item in enumerate(rows):
        text += line([], times(item, fields, chosen), [item[2], "x" * (index == 1), *(after or [])], is_csv)
    expected = [(names[0], in_seconds(rows)), (names[1], in_seconds([(*rows[1][:2], "x")]))]
    assert labelled(read(tmp_path / "a.csv", text)[0]) == expected


@pytest.mark.parametrize(
    "text",
    [
        "0.1\t0.25\tm\ta.eaf\n0.25\t0.4\ta\ta.eaf\n",
        "Anna\t0.1\t0.15\tm\nAnna\t0.25\t0.15\ta\n",
        '"","x","End.Time...ss.msec","Begin.Time...ss.msec"\n"1","m",0.25,0.1\n"2","a",0.4,0.25\n',
        "Anfangszeit - ss.msec\tEndzeit - ss.msec\tLaute\n0.1\t0.25\tm\n0.25\t0.4\ta\n",
        "Begin Time - PAL-50\tBegin Time - PAL-50\tx\n"
        "00:00:00:05\t00:00:00:12\tm\n00:00:00:12\t00:00:00:20\ta\n",
    ],
)
def test_fewer_columns_and_other_languages(tmp_path, text):
    ((_, found),) = labelled(read(tmp_path / "a.txt", text)[0])
    assert found == [(0.1, pytest.approx(0.25, abs=0.011), "m"), (pytest.approx(0.25, abs=0.011), 0.4, "a")]


def test_drop_frame_time_code(tmp_path):
    text = "Begin Time - NTSC\tEnd Time - NTSC\tx\n00:01:00:02\t00:10:00:00\tm\n"
    assert labelled(read(tmp_path / "a.txt", text)[0])[0][1] == [(60.06, 599.9994, "m")]


def test_time_codes_of_no_stated_rate_name_the_option(tmp_path):
    text = "x\t\t00:00:00:05\t00:00:01:10\tm\n"
    assert "`time_unit=" in read(tmp_path / "a.txt", text)[1]
    assert labelled(read(tmp_path / "a.txt", time_unit="20ms")[0]) == [("x", [(0.1, 1.2, "m")])]


@pytest.mark.parametrize(
    "text",
    [
        "x\t\t0.0\t1.0\tm\tone.eaf\nx\t\t0.0\t2.0\ta\ttwo.eaf\n",
        '"#one.eaf"\n"#/data/one.eaf"\nx\t\t0.0\t1.0\tm\n\n"#two.eaf"\n"#/data/two.eaf"\nx\t\t0.0\t2.0\ta\n',
        "Begin Time - msec\tEnd Time - msec\tx\tFile\tFile Path\n"
        "\none.eaf\n0\t1000\tm\n\ntwo.eaf\n0\t2000\ta\n",
    ],
)
def test_an_export_of_many_files_gives_many_recordings(tmp_path, text):
    (tmp_path / "all.txt").write_text(text)
    assert {name: labelled(grid) for name, grid in read_recordings(tmp_path / "all.txt").items()} == {
        "one": [("x", [(0, 1, "m")])],
        "two": [("x", [(0, 2, "a")])],
    }


def test_quoted_speech_swallows_no_rows(tmp_path):
    grid = read(tmp_path / "a.txt", 'x\t\t0.0\t1.0\t"go\nx\t\t1.0\t2.0\thome"\nx\t\t2.0\t3.0\t"no"\n')[0]
    assert [item.label for item in grid.tiers[0].items] == ['"go', 'home"', '"no"']


def test_an_offset_and_repeated_values_are_told(tmp_path):
    text = '"#file:///a.wav -- offset: 300"\nBegin Time - msec\tEnd Time - msec\tword\tphone\n'
    told = read(tmp_path / "a.txt", text + "0\t90\tma\tm\n90\t200\tma\ta\n")[1]
    assert "offset of 0.3 s" in told
    assert "labels repeat on adjoining rows in 'word'" in told


def test_a_damaged_row_is_named(tmp_path):
    rows = [f"x\tAnna\t{index}.0\t{index + 1}.0\t1.0\ta\ta.eaf\n" for index in range(5)]
    with pytest.raises(LabelError, match="line 3: the time 'n/a' is not a number"):
        read(tmp_path / "a.txt", "".join(rows).replace("\t2.0\t3.0", "\tn/a\t3.0"))
