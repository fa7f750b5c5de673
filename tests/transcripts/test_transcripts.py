"""Tables, text files and dictionaries, as people save them."""

import unicodedata
from pathlib import Path

import openpyxl
import pytest

from praatseg import LabelError
from praatseg.core.messages import collect_warnings
from praatseg.labels.utterances import Utterance
from praatseg.transcripts.dictionaries import read_dictionary
from praatseg.transcripts.finding import TextFinder
from praatseg.transcripts.tables import is_transcript_table

SOUNDS = [Path("words/one.wav"), Path("words/zwölf.WAV")]
TEXTS = ["ʃi", "pa, ta"]


def texts(source, sounds=SOUNDS, *, spelling=False, encoding=None):
    finder = TextFinder(sounds, source, spelling=spelling, encoding=encoding)
    return [" + ".join(utterance.text.strip() for utterance in finder.utterances(sound)) for sound in sounds]


def saved(folder, content, name="table.csv", encoding="utf-8"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_bytes(content.encode(encoding))
    return folder / name


def workbook(folder, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "content",
    [
        'file,transcription\none,ʃi\nzwölf,"pa, ta"\n',
        "file,transcription\none,ʃi\nzwölf,pa, ta\n",
        "sep=;\r\nFile Name;IPA;gloss\r\nONE.wav;ʃi;she\r\nzwölf.wav ; pa, ta;\r\n;;\r\n",
        "gloss\tword\tPhonetic form\tRecording\nx\ty\tʃi\tC:\\words\\one.wav\nx\ty\tpa, ta\twords/zwölf\n",
        "My word list;\n\nDatei;Aussprache\none;ʃi\nzwölf;pa, ta",
        unicodedata.normalize("NFD", "one\tʃi\nzwölf\tpa, ta\n"),
        "one ʃi\nzwölf pa, ta\n",
        "one|ʃi\nzwölf|pa, ta\n",
    ],
)
def test_a_table_is_read_however_it_was_saved(tmp_path, content, encoding):
    with collect_warnings() as notes:
        assert texts(saved(tmp_path, content, encoding=encoding)) == TEXTS
    assert notes == []


def test_a_workbook_may_have_other_sheets_and_numbers_for_names(tmp_path):
    rows = [["Session 1"], [], ["id", "sound file", "ipa"], [1, 7, "ʃi"], [2, 12.0, "pa, ta"]]
    table = workbook(tmp_path, [["notes", "none"]], rows)
    assert texts(table, [Path("007.wav"), Path("12.wav")]) == TEXTS
    assert is_transcript_table(table)


def test_the_column_suits_the_kind_of_text(tmp_path):
    table = saved(tmp_path, "file,word,IPA transcription\none,one,wʌn\n")
    assert (texts(table, SOUNDS[:1]), texts(table, SOUNDS[:1], spelling=True)) == (["wʌn"], ["one"])


def test_bars_and_stress_marks_in_cells_stay_text(tmp_path):
    table = saved(tmp_path, 'file,text\none,"a | b | c\nzwölf,d | e | f\n')
    assert texts(table) == ['"a | b | c', "d | e | f"]


def test_a_code_page_can_be_named(tmp_path):
    table = saved(tmp_path, "file;text\none;да\n", encoding="cp1251")
    assert texts(table, SOUNDS[:1], encoding="cp1251") == ["да"]


def test_a_row_serves_every_speaker_unless_another_names_the_folder(tmp_path):
    sounds = [Path(f"corpus/{speaker}/cat.wav") for speaker in ("ann", "bo", "cy")]
    assert texts(saved(tmp_path, "file,ipa\ncat,kat\nbo/cat,kæt\n"), sounds) == ["kat", "kæt", "kat"]


def test_rows_with_times_are_utterances(tmp_path):
    table = saved(tmp_path, "file;start;end;text\none;1,5;2;ta\none;0;1,25;pa\n")
    finder = TextFinder(SOUNDS[:1], table, spelling=False, encoding=None)
    assert finder.utterances(SOUNDS[0]) == [Utterance("pa", 0, 1.25), Utterance("ta", 1.5, 2)]


def test_rows_and_sounds_without_partners_are_named(tmp_path):
    with collect_warnings() as notes, pytest.raises(LabelError, match=r"zwölf.WAV: it has no text.*no row"):
        texts(saved(tmp_path, "file,ipa\nlost,a\none,ʃi\n"))
    assert notes == [f"{tmp_path / 'table.csv'}: 1 row has no sound: 'lost'."]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.csv", "file,a,b\none,x,y\n", "which column holds the text"),
        ("t.csv", "file,ipa\nother,x\n", "no row names one of the sounds"),
        ("t.csv", "", "no row names"),
        ("t.csv", "file,ipa\none,x\none,y\n", "row 2 and row 3 .* different texts"),
        ("t.csv", "file,start,end,ipa\none,soon,2,x\n", "row 2: its start and end"),
        ("t.xlsx", "not a workbook", "damaged"),
        ("t.xls", "old", "Save it as .xlsx"),
    ],
)
def test_a_bad_table_is_explained(tmp_path, name, content, message):
    with pytest.raises(LabelError, match=message) as caught:
        texts(saved(tmp_path, content, name))
    assert name in str(caught.value)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("praatseg.transcripts.office.MAX_UNPACKED", 1 << 20)
    with pytest.raises(LabelError, match="limit of 1 MB"):
        texts(workbook(tmp_path, [["one", f"{number}" + "a" * 30_000] for number in range(40)]))


def test_a_label_table_is_not_a_table_of_transcripts(tmp_path):
    assert not is_transcript_table(saved(tmp_path, "file,label,start,end\none,a,0,1\n"))
    assert not is_transcript_table(saved(tmp_path, "start,end,text\n0,1,a\n"))


def test_text_files_lie_beside_the_sounds_or_in_a_folder(tmp_path):
    saved(tmp_path, "ʃi\r\n", "text/ONE.TXT", "utf-16")
    saved(tmp_path, "pa, ta", "text/zwölf.lab")
    assert texts(tmp_path / "text") == TEXTS
    assert texts(None, [tmp_path / "text" / sound.name for sound in SOUNDS]) == TEXTS
    assert texts(tmp_path / "text/zwölf.lab", SOUNDS[:1]) == TEXTS[1:]


@pytest.mark.parametrize(
    ("content", "utterances"),
    [
        ("0.5\t1.0\tpa\n1.5\t2.0\tta ka\n", [("pa", 0.5, 1.0), ("ta ka", 1.5, 2.0)]),
        ("1 2 3", [("1 2 3", -float("inf"), float("inf"))]),
    ],
)
def test_a_text_file_may_have_times(tmp_path, content, utterances):
    saved(tmp_path, content, "one.txt")
    sound = tmp_path / "one.wav"
    assert TextFinder([sound], None, spelling=False, encoding=None).utterances(sound) == [
        Utterance(*each) for each in utterances
    ]


def pronunciations(dictionary, word):
    return [" ".join(phone.label for phone in variant) for variant in dictionary.look_up(word)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("mfa.dict", "read\t0.2\t0.1\t1.0\t1.0\tɹ ɛ d\nread\t1\t0.1\t1.0\t1.0\tɹ iː d\ncat\tk æ t\n"),
        ("plain.txt", "# a note\nREAD  ɹ iː d\nREAD(2)  ɹ ɛ d # past\ncat k æ t\n"),
        ("excel.csv", "gloss;Word;IPA\nx;read;/ɹiːd/\nx;read;ɹɛd\nx;cat;kæt\n"),
        ("tabs.tsv", "word\tpronunciation\nread\tɹ iː d\nread\tɹ ɛ d\n"),
        ("tabs.txt", "read\tɹ\tiː\td\nread\tɹ\tɛ\td\n"),
    ],
)
def test_a_word_list_has_variants_the_likeliest_first(tmp_path, name, content):
    with collect_warnings() as notes:
        dictionary = read_dictionary(saved(tmp_path, content, name, "utf-16"))
    assert pronunciations(dictionary, "Read") == ["ɹ iː d", "ɹ ɛ d"]
    assert not dictionary.is_letter_table and not dictionary.look_up("word") and notes == []


def test_a_digit_of_sampa_is_no_probability(tmp_path):
    dictionary = read_dictionary(saved(tmp_path, "öl\t2: l\nöffnen 9 f n @ n\nschön\tS 2: n\n", "de.dict"))
    assert [phone.ipa for phone in dictionary.look_up("öffnen")[0]] == ["œ", "f", "n", "ə", "n"]


def test_a_table_of_letters_may_be_a_workbook(tmp_path):
    letters = read_dictionary(workbook(tmp_path, [["letter", "sound"], ["ch", "tʃ"], [7, "ʔ"], ["h", None]]))
    assert [phone.label for phone in letters.spell("Cha7ah")[0]] == ["tʃ", "a", "ʔ", "a"]


def test_a_dictionary_without_sounds_is_refused(tmp_path):
    with pytest.raises(LabelError, match=r"words\.txt: no pronunciations"):
        read_dictionary(saved(tmp_path, "cat\ndog\n", "words.txt"))
