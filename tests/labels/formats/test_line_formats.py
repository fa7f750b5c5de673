"""HTK, master label files, TIMIT, xlabel and Audacity, and how they are told apart."""

import numpy as np
import pytest
import soundfile
from label_helpers import MAP, add_sound, contents, grid_of, labelled, read, tier, write

from praatseg import Interval, IntervalTier, LabelError, Point, PointTier, TextGrid
from praatseg.labels.formats import FORMATS, LABEL_EXTENSIONS
from praatseg.labels.io import read_flavoured, read_recordings, render_labels

pytestmark = pytest.mark.filterwarnings("ignore::praatseg.PraatsegWarning")
GRID = grid_of(tier("phones", [0, 0.25, 0.6, 1], "mép"))


@pytest.mark.parametrize("format", FORMATS)
def test_the_content_gives_the_format_whatever_the_extension(tmp_path, format):
    content = render_labels(GRID, format)
    for extension in (*LABEL_EXTENSIONS, ".PHN", ".xyz", ""):
        assert read(tmp_path / f"a{extension}", content)[0].tiers[0].items == GRID.tiers[0].items, extension


@pytest.mark.parametrize("format", FORMATS)
def test_any_usual_encoding_and_line_end_gives_the_same(tmp_path, format):
    text = render_labels(GRID, format).decode("utf-8-sig").replace("\r\n", "\n")
    path = tmp_path / f"a{FORMATS[format].extension.upper()}"
    clean = read(path, text)[0]
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
        for end in ("\n", "\r\n", "\r", " \n\n"):
            grid, told = read(path, text.replace("\n", end).encode(encoding))
            assert grid == clean, (encoding, end)
            assert ("not Unicode" in told) == (encoding == "cp1252")


def test_one_bad_byte_does_not_garble_the_other_labels(tmp_path):
    with pytest.raises(LabelError, match="line 2: the UTF-8 text is damaged"):
        read(tmp_path / "a.txt", "0\t0.5\tʃ\n0.5\t1\t".encode() + b"\xe9\n")


def test_the_extension_breaks_a_tie(tmp_path):
    for extension, format in ((".lab", "htk"), (".wrd", "timit")):
        (tmp_path / f"a{extension}").write_text("0 50000 a\n50000 100000 b\n")
        assert read_flavoured(tmp_path / f"a{extension}")[1].format == format


def test_htk_levels_and_alternatives(tmp_path):
    text = "0 2000000 ay -3.5 ice -9\n2000000 3000000 s -1\n3000000 8000000 k cream ; why\n///\n0 8000000 x\n"
    assert contents(read(tmp_path / "a.lab", text)[0]) == [
        ("phones", [(0, 0.2, "ay"), (0.2, 0.3, "s"), (0.3, 0.8, "k")]),
        ("words", [(0, 0.3, "ice"), (0.3, 0.8, "cream")]),
        ("phones, alternative 2", [(0, 0.8, "x")]),
    ]


def test_htk_state_alignment(tmp_path):
    text = "0 100000 s2 -7.1 a -20.0 ah\n100000 300000 s3 -9.0\n300000 400000 s2 -1.0 h -2.0\n"
    grid = read(tmp_path / "a.rec", text)[0]
    assert grid.names == ("states", "phones", "words")
    assert contents(grid)[1][1] == [(0, 0.03, "a"), (0.03, 0.04, "h")]


@pytest.mark.parametrize(
    ("written", "label"),
    [
        ('"a', '"a'),
        ("r\\", "r\\"),
        ("\\sh", "\\sh"),
        ("\\'em", "'em"),
        ('"a b"', "a b"),
        ("\\351", "é"),
        ("3", "3"),
    ],
)
def test_htk_quotes_and_escapes_spare_sampa(tmp_path, written, label):
    assert contents(read(tmp_path / "a.lab", f"0 2500000 {written}\n")[0])[0][1] == [(0, 0.25, label)]


def test_htk_times_are_rounded_not_cut():
    edges = [count / 100 for count in range(301)]
    lines = render_labels(grid_of(tier("phones", edges, "a" * 300)), "htk").decode().splitlines()
    assert lines == [f"{count * 100000} {(count + 1) * 100000} a" for count in range(300)]


@pytest.mark.parametrize("label", ["2", "6", "35", "-1", "1-2", "2e3", "0.5"])
@pytest.mark.parametrize("format", ["htk", "mlf"])
def test_a_label_that_htk_would_take_for_a_number_is_quoted(format, label):
    assert f'0 10000000 "{label}"' in render_labels(grid_of(tier("phones", [0, 1], [label])), format).decode()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.lab", "0 m\n2500000 a -3.5\n6000000 p\n"),
        ("a.lab", "0 2500000 m\n2500000 a\n6000000 p\n"),
        ("a.lab", "0 m\n0.25 a\n0.6 p\n"),
        ("all.mlf", '#!MLF!#\n"*/a.lab"\n0 m\n2500000 a\n6000000 p\n.\n'),
    ],
)
def test_an_htk_label_without_an_end_lasts_until_the_next_or_the_sounds_end(tmp_path, name, text):
    grid, told = read(tmp_path / name, text)
    assert (contents(grid)[0][1][:2], "'p', has no end" in told) == (MAP[:2], True)
    add_sound(tmp_path / "a.lab", 1)
    grid, told = read(tmp_path / name)
    assert (contents(grid), told) == ([("phones", MAP)], "")


@pytest.mark.parametrize(
    "text", ["1 the first sentence\n2 the second\n", "100001 yes\n100002 no\n", "3 cats"]
)
def test_a_numbered_transcript_has_no_times(tmp_path, text):
    with pytest.raises(LabelError, match="Is it a transcript"):
        read(tmp_path / "a.lab", text)


def test_seconds_between_spaces_keep_a_label_of_several_words(tmp_path):
    assert contents(read(tmp_path / "a.lab", "0 0,5 ice cream\n")[0])[0][1] == [(0, 0.5, "ice cream")]
    assert contents(read(tmp_path / "a.lab", "0 0.5 ay -61.2\n")[0])[0][1] == [(0, 0.5, "ay")]


def mlf(*entries):
    return "#!MLF!#\n" + "".join(f'"{name}"\n{body}\n.\n' for name, body in entries)


def test_mlf_names_are_safe_and_distinct(tmp_path):
    names = [
        "/d/dr1/sa1.rec",
        "/d/dr2/sa1.rec",
        "../../up.lab",
        "C:\\d\\101.lab",
        "*/a?.lab",
        "nul.lab",
        "up.lab",
    ]
    (tmp_path / "all.mlf").write_text(mlf(*((name, "0 100000 a") for name in names)))
    assert list(read_recordings(tmp_path / "all.mlf")) == [
        "dr1/sa1",
        "dr2/sa1",
        "up",
        "101",
        "a_",
        "_nul",
        "up (2)",
    ]


def test_a_damaged_entry_spoils_no_other(tmp_path):
    (tmp_path / "all.mlf").write_text(mlf(("*/a.lab", "0 100000 a\n1OO 9 b"), ("*/b.lab", "0 100000 a")))
    problems = []
    assert list(read_recordings(tmp_path / "all.mlf", problems=problems)) == ["b"]
    assert "all.mlf (a): line 4: expected two times" in problems[0]


def test_the_sound_gives_the_rate_and_the_duration(tmp_path):
    path = tmp_path / "SA1.PHN"
    grid, told = read(path, "0 4000 m\n4000 8000 a\n")
    assert (grid.end, "16 kHz" in told) == (0.5, True)
    soundfile.write(tmp_path / "sa1.wav", np.zeros(12_000), 8000, format="NIST")
    grid, told = read(path)
    assert (contents(grid), told) == ([("phones", [(0, 0.5, "m"), (0.5, 1, "a"), (1, 1.5, "")])], "")
    assert "the labels end at 2 s, but sa1.wav at 1.5 s" in read(path, sample_rate=4000)[1]


def test_timit_labels_beside_a_resampled_sound_are_noticed(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.zeros(44_100), 44_100)
    assert "`sample_rate=16000`" in read(tmp_path / "a.phn", "0 4000 m\n4000 16000 a\n")[1]


def test_timit_words_that_share_a_phone_stay_on_one_tier(tmp_path):
    grid, told = read(tmp_path / "a.wrd", "0 8000 gas\n6400 16000 station\n")
    assert contents(grid) == [("words", [(0, 0.4, "gas"), (0.4, 1, "station")])]
    assert "intervals overlap" in told


def test_xlabel_fields_become_tiers(tmp_path):
    text = "signal a\nseparator ;\nnfields 2\n#\n 0.5 122 the; dh ah\n 1.0 122 <SIL>\n"
    assert labelled(read(tmp_path / "a.words", text)[0]) == [
        ("words", [(0, 0.5, "the"), (0.5, 1, "<SIL>")]),
        ("field 2", [(0, 0.5, "dh ah")]),
    ]


@pytest.mark.parametrize("header", ["", "separator ;\nnfields 1\n", "separator ;\nnfields 3\n"])
def test_buckeye_has_more_fields_than_it_declares_and_wraps_some_entries(tmp_path, header):
    text = f"signal s01\n{header}#\n 0.2 121 we; w iy; w ih; PRP\n 0.5 121 go; g ow\n; g ah; VB\n"
    tiers = labelled(read(tmp_path / "a.words", text)[0])
    assert [[label for *_, label in items] for _, items in tiers] == [
        ["we", "go"],
        ["w iy", "g ow"],
        ["w ih", "g ah"],
        ["PRP", "VB"],
    ]


def test_every_xlabel_line_has_the_label_that_htk_needs():
    lines = render_labels(grid_of(tier("phones", [0.5, 1, 2], ["a", ""])), "xlabel").decode().splitlines()
    assert lines[4:] == ['0.500000 121 ""', "1.000000 121 a", '2.000000 121 ""']


@pytest.mark.parametrize("header", ["#\n", ""])
def test_xlabel_with_a_bare_header_or_none(tmp_path, header):
    assert contents(read(tmp_path / "a.lab", f"{header}0.25 26 m\n0.6 26 a\n1 26 p\n")[0])[0][1] == MAP


def test_audacity_points_and_regions(tmp_path):
    assert labelled(read(tmp_path / "a.txt", "0.5\t0.5\tclick\n0\t1\ttwo words\n")[0]) == [
        ("labels", [(0, 1, "two words")]),
        ("labels points", [(0.5, "click")]),
    ]


def test_a_label_is_never_taken_for_a_header(tmp_path):
    grid = read(tmp_path / "a.txt", "0\t0.5\tready, start, end\n")[0]
    assert contents(grid)[0][1] == [(0, 0.5, "ready, start, end")]


def test_a_title_and_comments_are_no_labels(tmp_path):
    grid, told = read(tmp_path / "a.txt", "Session 2\n# note\n0\t0.25\tm\n0.25\t0.6\ta\n0.6\t1\tp\n")
    assert contents(grid)[0][1] == MAP
    assert "'Session 2'" in told


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("a.txt", "n/a\t0.25\tm\n0.25\t0.6\ta\n0.6\t1\tp", 1),
        ("a.txt", "#DIV/0!\t0.25\tm\n0.25\t0.6\ta\n0.6\t1\tp", 1),
        ("a.phn", "O 4000 m\n4000 9600 a", 1),
        ("a.lab", "0 2500000 m\n\na 6000000", 3),
        ("a.lab", "0 2500000 m\n6000000 2500000 a", 2),
        ("a.lab", "#\n0.6 121 m\n0.2 121 a", 3),
    ],
)
def test_a_damaged_line_is_named(tmp_path, name, text, line):
    with pytest.raises(LabelError, match=f"{name}: line {line}: "):
        read(tmp_path / name, text)


@pytest.mark.parametrize("format", ["htk", "mlf", "timit", "audacity"])
def test_a_lone_point_tier_comes_back_as_points(tmp_path, format):
    points = PointTier("tones", 0, 1, (Point(0.25, "H*"), Point(0.5, "L")))
    path = tmp_path / f"a{FORMATS[format].extension}"
    write(grid_of(points), path, format=format)
    assert read(path)[0].tiers[0].items == points.items


@pytest.mark.parametrize(
    ("format", "edges", "labels", "loss"),
    [
        ("htk", [-1, -0.5, 1], "ab", "no times before zero"),
        ("eaf", [0, 0.0002, 1], "ab", "too short for an ELAN file, and left out: 'a'"),
        ("audacity", [0, 1], ["a\tb"], "control characters of 'a\\tb'"),
    ],
)
def test_a_writer_says_what_it_cannot_hold(tmp_path, format, edges, labels, loss):
    assert loss in write(grid_of(tier("phones", edges, labels)), tmp_path / "a", format=format)


def test_points_that_rounding_joins_are_named(tmp_path):
    points = PointTier("tones", 0, 1, (Point(0.25, "H"), Point(0.25001, "L")))
    assert "'L' got the same time" in write(grid_of(points), tmp_path / "a.phn")


def test_an_empty_phone_tier_gives_way_to_one_with_labels(tmp_path):
    grid = grid_of(tier("phones", [0, 1], [""]), tier("words", [0, 1], ["ma"]))
    assert "'words' was written, and 'phones' left out" in write(grid, tmp_path / "a.lab")


def test_a_grid_made_by_hand_is_put_in_order(tmp_path):
    loose = IntervalTier("phones", 0, 1, (Interval(0.6, 1, "p"), Interval(0, 0.25, "m")))
    write(TextGrid(0, 1, (loose,)), tmp_path / "a.lab", format="xlabel")
    assert contents(read(tmp_path / "a.lab")[0])[0][1] == [MAP[0], (0.25, 0.6, ""), MAP[2]]


def test_an_aligners_slip_is_written_back_as_it_was(tmp_path):
    text = render_labels(GRID, "textgrid").replace(b"xmax = 0.25 ", b"xmax = 0.2500001 ")
    (tmp_path / "a.TextGrid").write_bytes(text)
    assert render_labels(*read_flavoured(tmp_path / "a.TextGrid", strict=True)) == text
