import pytest
from label_helpers import grid_of, read, tier

from praatseg import LabelError, PraatsegWarning, UsageError
from praatseg.labels.io import read_flavoured, render_labels
from praatseg.labels.text.cells import find_separator
from praatseg.labels.text.encoding import read_text


def textgrid(words):
    grid = grid_of(tier("words", range(len(words.split()) + 1), words.split()))
    return grid, render_labels(grid, "textgrid").decode()


@pytest.mark.parametrize(
    ("written", "taken", "words"),
    [
        ("cp1250", "cp1250", "w Szczebrzeszynie chrząszcz brzmi w trzcinie"),
        ("cp1250", "cp1250", "příliš žluťoučký kůň"),
        ("cp1250", "cp1250", "a ł ą m ś"),
        ("cp1251", "cp1251", "мама мыла раму"),
        ("cp1251", "cp1251", "п р и в е т д о м а"),
        ("gbk", "gb18030", "我们 今天 去 学校"),
        ("big5", "cp950", "我們 今天 去 學校"),
        ("euc-kr", "cp949", "나는 학교에 간다"),
        ("shift-jis", "cp932", "私 は 学校 に 行く"),
        ("shift-jis", "cp932", "ソ フ ト ウェ ア"),
        ("cp1252", "cp1252", "été à la forêt"),
        ("cp1252", "cp1252", "é ø ñ"),
        ("cp1252", "cp1252", "m æ ð ø ã ü é õ å ç"),
        ("cp1252", "cp1252", "José Müller Søren François"),
        ("cp1252", "cp1252", "¿qué año? ¡ñandú!"),
        ("cp1252", "cp1252", "þú ert góður"),
        ("cp1252", "cp1252", "it’s “ok” – yes…"),
        ("cp1252", "cp1252", "kõik võti sõne"),
        ("cp1252", "cp1252", "hyvää päivää"),
    ],
)
def test_a_code_page_is_detected_named_and_written_back(tmp_path, written, taken, words):
    grid, text = textgrid(words)
    path = tmp_path / "a.TextGrid"
    found, told = read(path, text.encode(written))
    assert (found, f"read as {taken} " in told, "`encoding=`" in told) == (grid, True, True)
    assert render_labels(*read_flavoured(path, encoding=written, strict=True)) == path.read_bytes()


def test_mac_roman_is_still_known_by_its_line_ends(tmp_path):
    grid, text = textgrid("été déjà über")
    assert read(tmp_path / "a.TextGrid", text.replace("\n", "\r").encode("mac-roman"))[0] == grid


def test_a_given_encoding_overrules_the_guess_but_not_plain_unicode(tmp_path):
    grid, text = textgrid("да нет")
    for written in ("cp866", "utf-8", "utf-16"):
        assert read(tmp_path / "a.TextGrid", text.encode(written), encoding="CP866") == (grid, "")
    grid, text = textgrid("模")  # its two bytes are valid UTF-8 too
    assert read(tmp_path / "a.TextGrid", text.encode("gbk"), encoding="gbk") == (grid, "")


def test_a_wrong_encoding_is_explained(tmp_path):
    with pytest.raises(LabelError, match="line 2: the text is not in the encoding utf-8"):
        read(tmp_path / "a.txt", "0\t1\ta\n1\t2\tда\n".encode("cp1251"), encoding="utf-8")
    for name in ("klingon", "base64", "idna", ""):
        with pytest.raises(UsageError, match="unknown encoding"):
            read(tmp_path / "a.txt", encoding=name)


def test_a_transcript_is_decoded_alike(tmp_path):
    (tmp_path / "a.txt").write_bytes("мама мыла\r\nраму".encode("cp1251"))
    with pytest.warns(PraatsegWarning, match=r"a\.txt: .*cp1251"):
        assert read_text(tmp_path / "a.txt") == "мама мыла\nраму"


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("file;text\na;x, y\nb;z", ";"),
        ("sep=|\na,b|c", "|"),
        ('Title\na,"x;y"\nb,"z;w"', ","),
        ("a\tb, c", "\t"),
    ],
)
def test_the_separator_is_found(text, separator):
    assert find_separator(text) == separator
