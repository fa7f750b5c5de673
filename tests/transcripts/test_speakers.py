"""Who says what: names that open lines, a table's column, FAVE's columns and ELAN's participants."""

from pathlib import Path

import pytest
from pympi import Elan

from praatseg import LabelError
from praatseg.core.messages import collect_warnings
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.formats.elan import participants
from praatseg.transcripts.reading import read_utterances
from praatseg.transcripts.speakers import split_turns


def turns(utterances):
    return " | ".join(f"{one.speaker}={' '.join(one.text.split())}" for one in utterances)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Interviewer: why\nGuest: because", "Interviewer=why | Guest=because"),
        ("INT: a\nINT: b\nANN: c\nand he said: no", "INT=a b | ANN=c and he said: no"),
        ("Ann:\nhello\n\nDr. van Dijk : oui\nANN: so", "Ann=hello | Dr. van Dijk=oui | Ann=so"),
        ("INT: a\nANN: b\nSo: we left\nINT: c\nANN: d", "INT=a | ANN=b So: we left | INT=c | ANN=d"),
        ("ann: a\nbob: b\nann: c\nbob: d", "ann=a | bob=b | ann=c | bob=d"),
        ("[SPEAKER_00]: alone", "SPEAKER_00=alone"),
        ("王：你好\n李：好", "王=你好 | 李=好"),
        ("राम: नमस्ते\nसीता: हाँ", "राम=नमस्ते | सीता=हाँ"),
        ("I\twhy\nR\tso\nI\tand\nR\tno", "I=why | R=so | I=and | R=no"),
        ("Tape one\nA: x\nB: y\nA: z", "=Tape one | A=x | B=y | A=z"),
    ],
)
def test_names_that_open_lines_are_speakers(text, expected):
    assert turns(split_turns([Utterance(text)], spelling=True)) == expected


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        ("Warning: the floor is wet", True),
        ("he said: go\nhe said: stay", True),
        ("We had three.\nFirst: rice\nSecond: beans", True),
        ("Cat\tKatze\nDog\tHund", True),
        ("At 10:30 we left\nAt 11:30 we came", True),
        ("ha: ta\nha: ka\nʃi: pa", False),
        ("Si: sEz\nSi: wOz", False),
        ("Si: sEz\nTO: t", False),
        ("S2: n", False),
    ],
)
def test_other_colons_are_text(text, spelling):
    assert split_turns([Utterance(text)], spelling=spelling) == [Utterance(text)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ann: ʃi\nha: ta\nMia: pa", "Ann=ʃi ha: ta | Mia=pa"),
        ("Ann: Si:\nBob: ha: ta", "Ann=Si: | Bob=ha: ta"),
        ("A: pa\nE: ta\nA: ka", "A=pa | E=ta | A=ka"),
    ],
)
def test_phonetic_text_may_have_names_too(text, expected):
    assert turns(split_turns([Utterance(text)], spelling=False)) == expected


def found(folder, content, sounds=("talk.wav",), name="table.csv"):
    (folder / name).write_text(content, encoding="utf-8")
    sounds = [folder / sound for sound in sounds]
    finder = TextFinder(sounds, folder / name, spelling=True, encoding=None)
    assert finder.source(sounds[0]) == folder / name
    return [finder.utterances(sound) for sound in sounds]


def test_rows_of_different_speakers_may_overlap(tmp_path):
    table = "file,speaker,start,end,text\ntalk,Bob,1,3,no\ntalk,Ann,0,2,yes\n"
    assert found(tmp_path, table) == [[Utterance("yes", 0, 2, "Ann"), Utterance("no", 1, 3, "Bob")]]
    with pytest.raises(LabelError, match=r"row 3 and row 2 .* overlap in time"):
        found(tmp_path, table.replace("Bob", "Ann"))


def test_rows_with_speakers_and_no_times_are_turns(tmp_path):
    (utterances,) = found(tmp_path, "file,speaker,text\ntalk,Ann,yes\ntalk,Bob,no\ntalk,Ann,yes\n")
    assert turns(utterances) == "Ann=yes | Bob=no | Ann=yes"


def test_a_speaker_chooses_among_namesakes_in_the_speakers_folders(tmp_path):
    table = "file,speaker,text\ncat,Ann,a cat\ncat,Bob,the cat\n"
    assert list(map(turns, found(tmp_path, table, ["ann/cat.wav", "bob/cat.wav"]))) == [
        "Ann=a cat",
        "Bob=the cat",
    ]


def test_faves_columns(tmp_path):
    rows = 'S2\tBob\t1,5\t3\t"no, never"\nS1\tAnn\t0.4\t1.6\tyes\nStyle\tstyle\t0\t3\tC\nS1\tAnn\t4\t5\t\n'
    with collect_warnings() as notes:
        (utterances,) = found(tmp_path, f"Code\tName\tBeg\tEnd\tText\n{rows}", name="notes.txt")
    assert utterances == [Utterance("yes", 0.4, 1.6, "Ann"), Utterance("no, never", 1.5, 3, "Bob")]
    assert "'Style' were left out" in notes[0]
    with pytest.raises(LabelError, match=r"notes\.txt: line 5: it needs five columns"):
        found(tmp_path, f"{rows}S1\tAnn\t6\tlater\n", name="notes.txt")


def elan_file(path, tiers):
    """`tiers` holds a name, a participant, a parent and annotations. pympi writes it, as ELAN would."""
    document = Elan.Eaf()
    document.add_linguistic_type("child", "Symbolic_Association", timealignable=False)
    for name, participant, parent, annotations in tiers:
        document.add_tier(name, "child" if parent else "default-lt", parent, part=participant)
        for start, end, text in annotations:
            if parent:
                document.add_ref_annotation(name, parent, start + 1, text)
            else:
                document.add_annotation(name, start, end, text)
    document.to_file(str(path))
    return path


def test_each_of_elans_participants_has_one_tier_of_speech(tmp_path):
    path = elan_file(
        tmp_path / "talk.eaf",
        [
            ("ref@A", "Ann", None, [(0, 2000, "talk.001")]),
            ("ft@A", None, "ref@A", [(0, 2000, "good day")]),
            ("tx@A", None, "ref@A", [(0, 2000, "guten Tag")]),
            ("ipa@A", None, "ref@A", [(0, 2000, "ɡuːtn taːk")]),
            ("Bob words", "Bob", None, [(1500, 2000, "na"), (2000, 3000, "ja")]),
            ("second", "Bob", None, [(1500, 3000, "na ja")]),
            ("English", "Bob", "second", [(1500, 3000, "oh well")]),
            ("Cy", None, None, [(500, 800, "mm")]),
            ("Notes", None, None, [(4000, 5000, "a door")]),
        ],
    )
    sound = tmp_path / "talk.wav"
    with collect_warnings() as notes:
        finder = TextFinder([sound], None, spelling=True, encoding=None)
        assert turns(finder.utterances(sound)) == "Ann=guten Tag | Cy=mm | Bob=na ja"
        assert turns(read_utterances(path, None, spelling=False)).startswith("Ann=ɡuːtn taːk | Cy")
    assert "taken from 'tx@A', 'second', 'Cy'" in notes[0].replace(" and 'Cy'", ", 'Cy'")
    assert finder.source(sound) == path and finder.source(Path("other.wav")) is None
    assert participants(path)["tx@A"] == "Ann" and "Cy" not in participants(path)


def test_a_public_elan_file_gives_its_sentence_and_not_its_segments(shared):
    with collect_warnings():
        utterances = read_utterances(shared / "labels/public/phonfieldwork/test.eaf", None)
    assert [(one.speaker, one.text[:8]) for one in utterances] == [
        ("sentence", "this is "),
        ("sentence", "one more"),
    ]
