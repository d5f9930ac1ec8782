"""The forms that EPANET takes of the rows which PipeDesk only keeps. One bad row would spoil an export."""

import re

_UNSIGNED = r"\+?(\d+\.?\d*|\.\d+)(E[-+]?\d+)?"
_NUMBER = f"-?{_UNSIGNED}"
_POSITIVE = rf"(?=\+?[0.]*[1-9]){_UNSIGNED}"
_MORE = "( .*)?"
_RESULTS = "ELEV|DEMAND|HEAD|PRESSURE|QUALITY|LENGTH|DIAMETER|FLOW|VELOCITY|STATE|SETTING|REACTION|F-FACTOR"
_MOST_BYTES = 1000  # EPANET reads 1024 of a line

# A keyword is known by its first letters. The rows of an element are without its id.
_FORMS = {
    "BACKDROP": [".*"],
    "ROUGHNESS": [".*"],
    "OPTIONS": [
        r"(MAP|VERI|SEGM).*",
        r"QUAL\S* (?!TRACE\S*$).*",
        r"HYDR\S* (USE|SAVE).*",
        r"UNBA\S* (STOP|CONT).*",
        rf"DAMPLIMIT\S* {_NUMBER}{_MORE}",
        rf"(TOLER|DIFF|HEADERROR|FLOWCHANGE)\S* {_UNSIGNED}{_MORE}",
        rf"(TRIAL|ACCU|HTOL|QTOL|CHECKFREQ|MAXCHECK)\S* {_POSITIVE}{_MORE}",
        rf"RQTOL\S* (?=0?\.|\S*E-){_POSITIVE}{_MORE}",
    ],
    "TIMES": [
        r"STAT.* (NO|AVERAGE|MINIMUM|MAXIMUM|RANGE)\S*",
        rf"(QUAL|MINI).* {_UNSIGNED}((:\d+){{1,2}}| (SEC|MIN|HOU|DAY)\S*)?",
    ],
    "REPORT": [
        r"(STATUS|SUMM|MESS|ENER|NODE|LINK|FILE)\S* .*",
        r"PAGE.* (1?\d?\d|2[0-4]\d|25[0-5])",
        rf"({_RESULTS})\S* ((YES|NO).*|(BELOW|ABOVE|PREC)\S* {_NUMBER}{_MORE})",
    ],
    "REACTIONS": [
        rf"ORDER\S* (BULK|TANK).* {_NUMBER}",
        r"ORDER\S* WALL.* [01](\.0*)?",
        rf"GLOB\S* (BULK|WALL).* {_NUMBER}",
        rf"(LIMIT|ROUG).* {_NUMBER}",
    ],
    "QUALITY": [_UNSIGNED],
    "SOURCES": [rf"((CONCEN|MASS|SETPOINT|FLOWPACED)\S* )?{_NUMBER}{_MORE}"],
    "MIXING": [r"(MIXED|FIFO|LIFO).*", rf"2COMP\S*( {_NUMBER})?"],
    **{keyword: [_NUMBER] for keyword in ("BULK", "WALL", "TANK")},
}


def epanet_takes(section: str, row: str) -> bool:
    """`section` may also be BULK, WALL or TANK, for an element's reaction rate."""
    words = row.partition(";")[0].strip().upper()
    is_sound = any(re.fullmatch(form, words, re.ASCII) for form in _FORMS.get(section, ()))
    return len(row.encode()) <= _MOST_BYTES and is_sound
