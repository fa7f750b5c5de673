"""Timed transcripts, as their own descriptions define them and as other programs write them."""

import json
import math
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import praatseg
from praatseg import LabelError
from praatseg.core.messages import collect_warnings
from praatseg.demo import demo_files
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.reading import read_utterances
from praatseg.transcripts.timing import fill_times

SAID = [("Ann", 0.5, 1.5, "good day & night"), ("Bob", 1.5, 2.5, "hello")]
SEGMENTS = [
    {"start": start, "end": end, "text": f" {text}", "speaker": who} for who, start, end, text in SAID
]
SAMPLES = {
    "a.srt": "1\n00:00:00,500 --> 00:00:01,500 X1:40 X2:600\n{\\an8}Ann: <i>good</i> day\n&amp; night\n\n"
    '2\n00:00:01,500 --> 00:00:02,500\n- Bob: <font color="red">hello</font>\n',
    "whisperx.srt": "1\n00:00:00,500 --> 00:00:01,500\n[Ann]: good day & night\n\n"
    "2\n00:00:01,500 --> 00:00:02,500\n[Bob]: hello\n\n",
    "a.vtt": "WEBVTT - talk\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nNOTE by\nhand\n\nfirst\n"
    "00:00.500 --> 00:01.500 align:left\n<v.loud Ann><c.x>good</c> <ruby>day<rt>dei</rt></ruby>\n"
    "&amp; night</v>\n\n00:00:01.500 --> 00:00:02.500\n<v Bob><lang en>hello</lang>\n",
    "a.json": json.dumps({"segments": SEGMENTS, "word_segments": []}, indent=1),
    "a.tsv": "start\tend\tspeaker\ttext\n500\t1500\tAnn\tgood day & night\n1500\t2500\tBob\thello\n",
    "console.txt": "[00:00.500 --> 00:01.500] Ann: good day & night\n[00:01.500 --> 00:02.500] Bob: hello\n",
    "named.txt": "Ann (0:00.5 - 0:01.5): good day\n& night\nBob (0:01.5 - 0:02.5): hello\n",
}
SAMPLES |= {"srt.txt": SAMPLES["a.srt"], "vtt.txt": SAMPLES["a.vtt"], "json.txt": SAMPLES["a.json"]}


def saved(folder, name, content, encoding="utf-8"):
    (folder / name).write_bytes(content.encode(encoding))
    return folder / name


def said(path):
    return [
        (one.speaker, one.start, one.end, " ".join(one.text.split())) for one in read_utterances(path, None)
    ]


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")])
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_hints(tmp_path, name, encoding, line_end):
    path = saved(tmp_path, name.upper(), SAMPLES[name].replace("\n", line_end), encoding)
    assert said(path) == SAID
    assert {one.times for one in read_utterances(path, None)} == {"hint"}


def test_subtitles_that_ffmpeg_has_converted_say_the_same(ffmpeg, tmp_path):
    original = saved(tmp_path, "a.srt", SAMPLES["whisperx.srt"].replace("day", "<b>day</b>"))
    subprocess.run([ffmpeg, "-v", "error", "-i", original, "b.vtt", "c.srt"], cwd=tmp_path, check=True)
    assert said(tmp_path / "b.vtt") == said(tmp_path / "c.srt") == SAID


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        (  # YouTube's captions scroll
            "a.vtt",
            "WEBVTT\n\n00:00.000 --> 00:01.000\n \none<00:00:00.500><c> two</c>\n\n00:01.000 --> 00:01.010\n"
            "one two\n \n\n00:01.010 --> 00:02.000\none two\nthree\n",
            [("", 0, 1.01, "one two"), ("", 1.01, 2, "three")],
        ),
        (  # Whisper's --highlight_words
            "a.srt",
            "1\n0:00:00,0 --> 0:00:01,0\n<u>no</u> way\n\n2\n0:00:01,0 --> 0:00:02,0\nno <u>way</u>\n",
            [("", 0, 2, "no way")],
        ),
        (
            "a.srt",
            "1\n0:00:00,0 --> 0:00:01,0\nno\n\n2\n0:00:01,0 --> 0:00:02,0\nno\n\n"
            "3\n0:00:02,0 --> 0:00:03,0\n42\n\n4\n0:00:03,0 --> 0:00:04,0\n♪\n\n"
            "5\n1:00:04,0 --> 1:00:05,0\n<laughs>\n\nk{t",
            [("", 0, 1, "no"), ("", 1, 2, "no"), ("", 2, 3, "42"), ("", 3604, 3605, "<laughs> k{t")],
        ),
        (
            "a.tsv",
            'start\tend\ttext\n0\t900\t"no\n900\t2000\tway"\n',
            [("", 0, 0.9, '"no'), ("", 0.9, 2, 'way"')],
        ),
        ("a.tsv", "start\tend\ttext\n0\t2\tseconds\n", [("", 0, 2, "seconds")]),
        ("a.tsv", f"start\tend\ttext\n0\t180\t{'a' * 900}\n", [("", 0, 180, "a" * 900)]),
        ("a.csv", "Tape 1\ntext;start;end;note\nin Excel;0;1 250;\n", [("", 0, 1.25, "in Excel")]),
        ("a.txt", 'Tape 1\n"A","Ann","0.5","1","so, yes"\n', [("Ann", 0.5, 1, "so, yes")]),
        ("a.txt", "1, 2, 3, 4, go", [("", -math.inf, math.inf, "1, 2, 3, 4, go")]),
        (
            "a.json",
            '{"transcription": [{"offsets": {"from": 0, "to": 900}, "text": "a"}]}',
            [("", 0, 0.9, "a")],
        ),
        ("a.json", '{"chunks": [{"timestamp": [1, null], "text": "a"}]}', [("", 1, math.inf, "a")]),
        (
            "a.vtt",
            "0:02.0 --> 0:03.0\none\n\n0:01.9 --> 0:04.0\ntwo",
            [("", 2, 3, "one"), ("", 1.9, 4, "two")],
        ),
        ("a.txt", "0:00\none\n0:04\ntwo\n", [("", 0, 4, "one"), ("", 4, math.inf, "two")]),
        (
            "a.txt",
            "Ann  0:01\none\n\nSpeaker 2  0:04\ntwo",
            [("Ann", 1, 4, "one"), ("Speaker 2", 4, math.inf, "two")],
        ),
        (
            "a.txt",
            "so\n[00:01:05] we met at\n10:30 sharp",
            [("", -math.inf, 65, "so"), ("", 65, math.inf, "we met at 10:30 sharp")],
        ),
        ("a.txt", "I: why #00:00:02-5#\nB: so #00:00:04-0#\n", [("I", 0, 2.5, "why"), ("B", 2.5, 4, "so")]),
        (
            "a.txt",
            "10:30 is early\n11:30 is late",
            [("", -math.inf, math.inf, "10:30 is early 11:30 is late")],
        ),
        (
            "a.txt",
            "In time, a word\nat the start, a text",
            [("", -math.inf, math.inf, "In time, a word at the start, a text")],
        ),
        ("a.csv", "Sprecher;Anfang;Dauer;Text\nAnn;1,5;1;ja\n", [("Ann", 1.5, 2.5, "ja")]),
    ],
)
def test_what_programs_and_people_write(tmp_path, name, content, expected):
    assert said(saved(tmp_path, name, content)) == expected


def test_a_stamp_out_of_order_is_named_and_its_text_stays_in_place(tmp_path):
    path = saved(tmp_path, "a.txt", "Tape 3\n[0:00] a\n[0:05] b\n[9:10] c\n[0:15] d\n")
    with collect_warnings() as notes:
        assert [(text, end) for _, _, end, text in said(path)] == [
            ("a", 5),
            ("b", 15),
            ("c", 15),
            ("d", math.inf),
        ]
    assert "line 4: its time stamp is out of order" in notes[0] and "'Tape 3'" in notes[1]


def test_chat_gives_what_was_said(tmp_path):
    lines = [
        "@UTF8\n@Begin\n@Participants:\tCHI Eve Target_Child,\n\tMOT Mother",
        "*CHI:\t&-uh <I want> [/] I wanna [: want to] &+co 0a coo:kie@c (.) (be)cause",
        "\tice+cream [* m] +... \x15500_2500\x15",
        "%mor:\tpro|I v|want",
        "*MOT:\t+< &=laughs xxx no [x 2] ⌈way⌉ ! [+ bch]",
        "*CHI:\t0 [=! cries] . \x153000_3500\x15",
        '*MOT:\thow_about that ? \x15%snd:"eve"_4000_5000\x15\n@End',
    ]
    assert said(saved(tmp_path, "a.cha", "\n".join(lines))) == [
        ("CHI", 0.5, 2.5, "uh I want I wanna co- cookie cause ice cream"),
        ("MOT", 2.5, 3, "[laughs] xxx no no way"),
        ("MOT", 4, 5, "how about that"),
    ]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "a.srt",
            SAMPLES["a.srt"].replace("01,500 --> 00:00:02", "01,500 -> 00:00:02"),
            "line 7: .* should be two",
        ),
        ("a.srt", SAMPLES["a.srt"].replace("02,500", "01,000"), "line 7: the subtitle ends before"),
        (
            "a.srt",
            SAMPLES["a.srt"].replace("00:00:01,500 --> 00:00:02,500\n", ""),
            "line 7: a subtitle must open",
        ),
        ("a.srt", "just words", "line 1: a subtitle must open"),
        (
            "a.vtt",
            SAMPLES["a.vtt"].replace("00:01.500 align", "00:0l.500 align"),
            "line 11: .* should be two",
        ),
        ("a.vtt", SAMPLES["a.vtt"].replace("--> 00:00:02", "00:00:02"), "line 15: a subtitle must open"),
        ("a.json", SAMPLES["a.json"][:150], "line 12: damaged JSON"),
        ("a.json", '{"segments": [{"text": "a", "start": 2, "end": 1}]}', "segment 1 needs"),
        ("a.tsv", SAMPLES["a.tsv"] + "25OO\t3000\tAnn\tso\n", "row 4: its start and end"),
        ("a.cha", "@Begin\n*CHI:\thi .\nthere\n", "line 3: a line of CHAT"),
        ("a.cha", "@Begin\n*CHI:\thi . \x15500_\x15\n", "line 2: its bullet"),
        ("a.docx", "not a document", "it is damaged"),
    ],
)
def test_a_damaged_file_is_named_with_its_line(tmp_path, name, content, message):
    saved(tmp_path, name, content)
    sound = tmp_path / "a.wav"
    with pytest.raises(LabelError, match=f"{name}: {message}"):
        TextFinder([sound], None, spelling=True, encoding=None).utterances(sound)


@given(
    st.sampled_from(sorted(SAMPLES)),
    st.integers(0, 300),
    st.integers(0, 20),
    st.text('0:,>-\n\t"{<a', max_size=3),
)
def test_damage_gives_utterances_or_an_error_of_ours(tmp_path_factory, name, place, length, insert):
    content = SAMPLES[name][:place] + insert + SAMPLES[name][place + length :]
    path = saved(tmp_path_factory.getbasetemp(), name, content)
    try:
        with collect_warnings():
            assert all(one.start <= one.end for one in read_utterances(path, None))
    except LabelError as error:
        assert name in str(error)


@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=2, max_size=8))
def test_filled_times_hold_the_true_ones(known):
    given = [
        Utterance("a", 2 * n if has_start else -math.inf, 2 * n + 1 if has_end else math.inf)
        for n, (has_start, has_end) in enumerate(known)
    ]
    filled = fill_times(given)
    assert all(one.start <= 2 * n and one.end >= 2 * n + 1 for n, one in enumerate(filled))
    assert filled == sorted(filled, key=lambda one: one.start)


def test_a_text_file_wins_and_a_newer_transcript_is_pointed_out(tmp_path):
    sound = tmp_path / "a.wav"
    saved(tmp_path, "a.json", '{"speaker": "Ann", "text": "metadata"}')
    saved(tmp_path, "a.tsv", "file\tlabel\tstart\tend\tduration\tnext\na\tp\t0\t1\t1\tt\n")
    saved(tmp_path, "a.csv", "tier,start,end,label\nphones,0,1,a\n")

    def source(place=None):
        return TextFinder([sound], place, spelling=True, encoding=None).source(sound)

    assert source() is None
    for name in ("a.tsv", "a.srt", "a.txt"):
        assert saved(tmp_path, name, SAMPLES.get(name, "plain")) == source() == source(tmp_path)
    assert source(tmp_path / "a.tsv") == tmp_path / "a.tsv"
    os.utime(tmp_path / "a.txt", (0, 0))
    with collect_warnings() as notes:
        assert TextFinder([sound], None, spelling=True, encoding=None).utterances(sound) == [
            Utterance("plain")
        ]
    assert "a.srt is newer" in notes[0]


def test_one_transcript_serves_only_the_sound_of_its_name(tmp_path):
    path, sounds = saved(tmp_path, "a.srt", SAMPLES["a.srt"]), [Path("a.wav"), Path("b.wav")]
    finder = TextFinder(sounds, path, spelling=True, encoding=None)
    assert list(map(finder.source, sounds)) == [path, None]
    with pytest.raises(LabelError, match="transcript of one sound, and there are 2"):
        TextFinder([Path("b.wav"), Path("c.wav")], path, spelling=True, encoding=None)


@pytest.mark.parametrize("name", ["a.srt", "a.vtt", "a.json", "console.txt", "named.txt", "srt.txt"])
def test_convert_gives_a_tier_for_each_speaker(cli, name):
    assert cli("convert", saved(Path(), name, SAMPLES[name]), "--to", "textgrid").code == 0
    grid = praatseg.read_labels(Path("praatseg-out", name).with_suffix(".TextGrid"))
    assert [(tier.name, *interval) for tier in grid.tiers for interval in tier.labelled] == SAID


def test_in_a_folder_transcripts_give_way_to_labels_and_to_each_other(cli):
    (folder := Path("talks")).mkdir()
    for name in ("a.srt", "a.vtt", "a.json"):
        saved(folder, name, SAMPLES[name])
    saved(folder, "a.txt", "plain")
    saved(folder, "b.srt", SAMPLES["a.srt"])
    shutil.copy(demo_files()[1], folder / "b.TextGrid")
    result = praatseg.convert(folder, "csv")
    assert [written.sources[0].name for written in result.done] == [
        "a.vtt",
        "b.TextGrid",
    ] and not result.failed


@pytest.fixture
def transcribed(cli):
    """Sounds with a transcript each, one of every kind."""
    transcripts = {name: SAMPLES[name] for name in ("a.srt", "a.vtt", "a.json", "console.txt")} | {
        "a.tsv": "start\tend\ttext\n100\t900\tOh I see.\n900\t2000\tSo do I.\n",
        "fave.txt": "A\tAnn\t0.1\t1\tgood day to you\nA\tAnn\t1\t2\thello there\n",
        "a.cha": "@Begin\n*CHI:\thi . \x15100_900\x15\n",
    }
    (folder := Path("talks")).mkdir()
    for number, (name, content) in enumerate(transcripts.items()):
        shutil.copy(demo_files()[0], folder / f"{number}.wav")
        saved(folder, f"{number}{Path(name).suffix}", content)
    return folder


@pytest.mark.parametrize("command", [["evaluate", "talks"], ["train", "--method", "svm", "-o", "new.model"]])
def test_a_transcript_is_no_reference(cli, transcribed, command):
    run = cli(*command, transcribed)
    assert run.code == 1 and not run.out.strip() and "unexpected" not in run.err


def test_a_transcript_is_not_measured_among_phones(cli, transcribed):
    shutil.copy(demo_files()[1], transcribed / "0.TextGrid")
    for inputs in ([transcribed], sorted(transcribed.iterdir())):
        with collect_warnings():
            table = praatseg.measure(inputs, intensity=True)
        assert {row["file"] for row in table.rows} == {"0"} and not table.problems


def test_one_sound_is_aligned_to_its_subtitles(tmp_path):
    path = saved(
        tmp_path,
        "a.srt",
        "1\n00:00:00,000 --> 00:00:09,000\n<i>She makes fresh coffee,</i>\nand sings in the kitchen.\n",
    )
    words = praatseg.align(demo_files()[0], path, language="en-us").words.labelled
    assert " ".join(word.label for word in words) == "She makes fresh coffee and sings in the kitchen"


def test_speakers_come_from_a_table_beside_the_sound_that_lacks_a_time(cli):
    shutil.copy(demo_files()[0], "a.wav")
    rows = "Ann;NA;1,6;She makes fresh coffee\nBob;1,6;;and sings in the kitchen\n"
    saved(Path(), "a.csv", f"speaker;start;end;text\n{rows}")
    assert cli("align", "a.wav", "--language", "en-us", "--speakers").code == 0
    grid = praatseg.read_labels("praatseg-out/a.TextGrid")
    assert [len(grid.tier(f"{name} words").labelled) for name in ("Ann", "Bob")] == [4, 5]
