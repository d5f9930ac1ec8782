"""The code pages of files that are not Unicode, and which one a file is likely to be in.

A network has few words, often too few for charset-normalizer's statistics. So each language is first asked
whether it could have spelt them, and the statistics only choose between the scripts that could.
"""

# ruff: noqa: RUF001

import codecs
import re
from collections.abc import Callable
from functools import partial

WESTERN = "cp1252"
# The commoner come first, and win where nothing else tells two apart.
CODE_PAGES = {
    WESTERN: "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "gb18030": "Chinese, simplified (GB18030)",
    "cp950": "Chinese, traditional (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (Windows-949)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp874": "Thai (Windows-874)",
    "cp1258": "Vietnamese (Windows-1258)",
    "iso8859-2": "Central European (ISO 8859-2)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp866": "Cyrillic (DOS 866)",
    "cp850": "Western European (DOS 850)",
    "mac-roman": "Western European (Macintosh)",
    "utf-8": "Unicode (UTF-8)",
}

# The letters that each language has beyond ASCII. Of those that fit a file equally well, the first is taken.
_LATIN_ALPHABETS = {
    "French": (WESTERN, "àâæçéèêëîïôœùûüÿ"),
    "Spanish and Portuguese": (WESTERN, "áàâãçéêíñóôõúü"),
    "Italian and Catalan": (WESTERN, "àçéèíìïóòúùü"),
    "German, Dutch and Nordic": (WESTERN, "äåæéëïöøßü"),
    "Polish": ("cp1250", "ąćęłńóśźż"),
    "Czech and Slovak": ("cp1250", "áäčďéěíľňóôřšťúůýž"),
    "Hungarian": ("cp1250", "áéíóöőúüű"),
    "Croatian and Slovene": ("cp1250", "čćđšž"),
    "Romanian": ("cp1250", "ăâîşţ"),
    "Turkish": ("cp1254", "âçğıİîöşûü"),
    "Icelandic": (WESTERN, "áæðéíóöúýþ"),
    "Lithuanian": ("cp1257", "ąčęėįšųūž"),
    "Latvian": ("cp1257", "āčēģīķļņšūž"),
    "Polish, on Unix": ("iso8859-2", "ąćęłńóśźż"),
    "Spanish, on DOS": ("cp850", "áéíñóú"),
}
_CYRILLIC = "[а-яёєіїґўђјљњћџ]"
# A word of each other script, in small letters.
_SCRIPTS = {
    "cp1251": f"{_CYRILLIC}+",
    "cp1253": "[ά-ία-ρσ-ώ]*ς?",
    "cp1255": "[א-יכלמנ-עפצ-ת]*[ךםןףץ]?",  # five letters have a form for the end of a word
    "cp1256": "[ء-يپچژگک]+",
    "koi8-r": f"{_CYRILLIC}+",
    "cp866": f"{_CYRILLIC}+",
    "cp874": "(?=.*[ะ-์])([เ-ไ]?[ก-ฮ][ะ-ฺ็-์]{0,3})+",  # syllables, with a vowel among them
}
# The bytes of a character in everyday use. Each standard keeps those together, ahead of the rare ones.
_EVERYDAY_CHARACTERS = {
    "gb18030": rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "cp950": rb"[\xa1-\xc6].",
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
}
_SIGNS = "°²³µ¼½¾ºª±×·§©®™€£№«»“”„‘’–—…•´¿¡\xa0"
_LEAST_FIT = 0.8  # to be believed rather than Windows-1252
_SAMPLE_WORDS = 300
_RAW_WORD = re.compile(rb"[\x40-\xff]+")  # with the bytes that can end a two-byte character
_WORD = re.compile("[A-Za-z\x80-\U0010ffff]+")


def likeliest_code_page(data: bytes) -> str:
    lines = [line for line in data.splitlines() if not line.isascii()][: 10 * _SAMPLE_WORDS]
    words = dict.fromkeys(word for word in _RAW_WORD.findall(b" ".join(lines)) if not word.isascii())
    sample = b" ".join(list(words)[:_SAMPLE_WORDS])
    latin = [
        (page, _fit(sample, page, partial(_is_latin_word, letters)))
        for page, letters in _LATIN_ALPHABETS.values()
    ]
    others = [(page, _fit(sample, page, partial(_is_word_of, script))) for page, script in _SCRIPTS.items()]
    others += [(page, _share_in_everyday_use(sample, page)) for page in _EVERYDAY_CHARACTERS]
    likeliest, best = max(latin + others, key=lambda each: each[1])
    if best < _LEAST_FIT:
        return WESTERN
    if (likeliest, best) in latin:
        return likeliest
    return _by_statistics(sample, [page for page in CODE_PAGES if (page, best) in others])


def code_page_name(encoding: str) -> str:
    return CODE_PAGES.get(encoding, encoding)


def code_page_note(encoding: str) -> str:
    """For a file whose code page was guessed."""
    what = "has bytes that are not Unicode" if encoding == "utf-8" else "is not in Unicode"
    return (
        f"The file {what}, and was read as {code_page_name(encoding)}. "
        "If its text looks wrong, choose another encoding."
    )


def legacy_code_page(encoding: str) -> str:
    """Its usual name. Blank for Unicode, and for anything that does not leave ASCII as it is."""
    plain = bytes(range(128))
    try:
        name, keeps_ascii = codecs.lookup(encoding).name, plain.decode().encode(encoding) == plain
    except (LookupError, ValueError):
        return ""
    return name if keeps_ascii and not name.startswith("utf") else ""


def _fit(sample: bytes, code_page: str, is_word: Callable[[str], bool]) -> float:
    """The share of the characters beyond ASCII that are in words which the language could have."""
    try:
        words = _WORD.findall(sample.decode(code_page))
    except UnicodeDecodeError:
        return 0.0
    fitting = [word for word in words if _is_plausible(word, is_word)]
    return _beyond_ascii("".join(fitting)) / max(_beyond_ascii("".join(words)), 1)


def _is_plausible(word: str, is_word: Callable[[str], bool]) -> bool:
    """It may have a sign or two at its ends. Polish ł is the byte of ³, which follows only a short unit."""
    bare = word.strip(_SIGNS)
    if len(word) - len(bare) > 2 or (word.endswith("³") and len(bare) > 2):
        return False
    return bare.isascii() or all(is_word(part) for part in re.split("[’´–—\xa0]", bare))


def _is_latin_word(letters: str, word: str) -> bool:
    """Another script, misread as Latin, gives words of nothing but accented letters."""
    accented = [each for each in word if not each.isascii()]
    is_all_accents = len(accented) == len(word) > 1
    return not is_all_accents and all(each in letters + letters.upper() for each in accented)


def _is_word_of(script: str, word: str) -> bool:
    has_usual_capitals = word[1:] in (word[1:].lower(), word.upper()[1:]) and not word.swapcase().istitle()
    return (has_usual_capitals or len(word) == 1) and bool(re.fullmatch(script, word.lower()))


def _share_in_everyday_use(sample: bytes, code_page: str) -> float:
    try:
        characters = [each.encode(code_page) for each in sample.decode(code_page) if not each.isascii()]
    except UnicodeError:
        return 0.0
    everyday = [each for each in characters if re.fullmatch(_EVERYDAY_CHARACTERS[code_page], each)]
    return len(everyday) / max(len(characters), 1)


def _beyond_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _by_statistics(sample: bytes, code_pages: list[str]) -> str:
    if len(code_pages) == 1:
        return code_pages[0]
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=code_pages, preemptive_behaviour=False, enable_fallback=False)
    ranks = {legacy_code_page(match.encoding): (match.chaos, -match.coherence) for match in matches}
    return min(code_pages, key=lambda page: ranks.get(page, (1.0, 0.0)))
