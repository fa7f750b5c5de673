"""The languages whose spelling eSpeak reads, by code and by name."""

import difflib
import re
from typing import NamedTuple

from praatseg.errors import UsageError


class Language(NamedTuple):
    code: str
    name: str

    @property
    def family(self) -> str:
        """The code without its region or accent: "en" for "en-us"."""
        return self.code.partition("-")[0]

    @property
    def scripts(self) -> tuple[str, ...]:
        """The scripts that eSpeak reads in it, as Unicode's names of their letters begin."""
        return ("LATIN", *(script for script, codes in _SCRIPTS.items() if self.family in codes.split()))


_SCRIPTS = {
    **{
        "CYRILLIC": "ba be bg bs cv hr kk ky mk ru sr tt uk uz",
        "GREEK": "el grc",
        "ARABIC": "ar fa sd ug ur",
    },
    **{"ARMENIAN": "hy", "GEORGIAN": "ka", "ETHIOPIC": "am", "DEVANAGARI": "hi kok mr ne", "GUJARATI": "gu"},
    **{
        "BENGALI": "as bn bpy",
        "GURMUKHI": "pa",
        "ORIYA": "or",
        "TAMIL": "ta",
        "TELUGU": "te",
        "KANNADA": "kn",
    },
    **{"MALAYALAM": "ml", "SINHALA": "si", "MYANMAR": "my", "HANGUL": "ko", "CJK": "cmn yue"},
    **{"HIRAGANA": "ja", "KATAKANA": "ja"},
}

# Written out, so that a form can list them without starting eSpeak. A test has eSpeak read in each.
_TABLE = """
    af Afrikaans; sq Albanian; am Amharic; ar Arabic; an Aragonese; hy Armenian (East Armenia);
    hy-arevmda Armenian (West Armenia); as Assamese; az Azerbaijani; ba Bashkir; eu Basque; be Belarusian;
    bn Bengali; bpy Bishnupriya Manipuri; bs Bosnian; bg Bulgarian; ca Catalan; yue Chinese (Cantonese);
    cmn Chinese (Mandarin); cv Chuvash; hr Croatian; cs Czech; da Danish; nl Dutch; en-us English (America);
    en-029 English (Caribbean); en English (Great Britain); en-gb-x-gbclan English (Lancaster);
    en-gb-x-rp English (Received Pronunciation); en-gb-scotland English (Scotland);
    en-gb-x-gbcwmd English (West Midlands); eo Esperanto; et Estonian; fi Finnish;
    fr-be French (Belgium); fr French (France); fr-ch French (Switzerland); ga Gaelic (Irish);
    gd Gaelic (Scottish); ka Georgian; de German; el Greek; grc Greek (Ancient); kl Greenlandic; gn Guarani;
    gu Gujarati; ht Haitian Creole; hak Hakka Chinese; haw Hawaiian; hi Hindi; hu Hungarian; is Icelandic;
    id Indonesian; ia Interlingua; it Italian; ja Japanese; kn Kannada; kk Kazakh; kok Konkani; ko Korean;
    ku Kurdish; ky Kyrgyz; la Latin; lv Latvian; lfn Lingua Franca Nova; lt Lithuanian; jbo Lojban;
    lb Luxembourgish; mk Macedonian; ms Malay; ml Malayalam; mt Maltese; mr Marathi; my Myanmar (Burmese);
    mi Māori; nci Nahuatl (Classical); ne Nepali; nb Norwegian Bokmål; or Oriya; om Oromo; pap Papiamento;
    fa Persian; fa-latn Persian (Pinglish); pl Polish; pt-br Portuguese (Brazil); pt Portuguese (Portugal);
    pa Punjabi; qu Quechua; ro Romanian; ru Russian; sr Serbian; tn Setswana; sd Sindhi; si Sinhala;
    sk Slovak; sl Slovenian; es-419 Spanish (Latin America); es Spanish (Spain); sw Swahili; sv Swedish;
    ta Tamil; tt Tatar; te Telugu; tr Turkish; tk Turkmen; uk Ukrainian; ur Urdu; ug Uyghur; uz Uzbek;
    vi-vn-x-central Vietnamese (Central); vi Vietnamese (Northern); vi-vn-x-south Vietnamese (Southern);
    cy Welsh;
"""
LANGUAGES = tuple(Language(*entry.strip().split(" ", 1)) for entry in _TABLE.split(";")[:-1])

_OTHER_NAMES = {
    **dict.fromkeys(("english", "american english"), "en-us"),
    **dict.fromkeys(("british english", "en-gb", "en-uk"), "en"),
    **dict.fromkeys(("chinese", "mandarin", "zh"), "cmn"),
    **dict.fromkeys(("cantonese", "zh-hk"), "yue"),
    **{
        "french": "fr",
        "spanish": "es",
        "es-mx": "es-419",
        "portuguese": "pt",
        "brazilian portuguese": "pt-br",
    },
    **{"norwegian": "nb", "no": "nb", "farsi": "fa", "odia": "or", "slovene": "sl", "flemish": "nl"},
    **{"scottish gaelic": "gd", "ancient greek": "grc", "myanmar": "my", "nahuatl": "nci", "hakka": "hak"},
    **{"armenian": "hy", "vietnamese": "vi", "maori": "mi", "irish": "ga", "burmese": "my"},
}


def find_language(name: str) -> Language:
    """The language with this code or name. A region that eSpeak lacks is ignored: `de-AT` is `de`.

    Raises:
        UsageError: eSpeak has no such language.

    >>> find_language("Polish"), find_language("en_US").name
    (Language(code='pl', name='Polish'), 'English (America)')
    """
    known = {language.code: language for language in LANGUAGES}
    known |= {other: known[code] for other, code in _OTHER_NAMES.items()}
    known |= {language.name.casefold(): language for language in LANGUAGES}
    wanted = key = str(name).strip().casefold().replace("_", "-")
    while key not in known and "-" in key:
        key = key.rpartition("-")[0]
    if key in known:
        return known[key]
    close = difflib.get_close_matches(re.sub(r"\W+", " ", wanted), known, n=1, cutoff=0.75)
    guess = f" Did you mean {known[close[0]].code}, {known[close[0]].name}?" if close else ""
    raise UsageError(
        f"eSpeak cannot read the language '{name}'.{guess} `praatseg align --list-languages` lists those it "
        "can. For another, write IPA, or give a table of letters and their sounds with `dictionary=`."
    )
