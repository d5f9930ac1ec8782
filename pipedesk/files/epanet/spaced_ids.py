"""Finds ids that were written with spaces in them and no quotes, as exports from a GIS often are."""

from collections.abc import Collection, Iterator

from pipedesk.files.epanet.sections import SECTIONS, Row, Sections, as_number

Phrase = tuple[str, ...]

_MOST_WORDS = 6
_NODES, _LINKS = ("JUNCTIONS", "RESERVOIRS", "TANKS"), ("PIPES", "PUMPS", "VALVES")


def join_spaced_ids(sections: Sections) -> dict[str, int]:
    """Makes each such id one word wherever it is named. Returns them, with the lines that define them."""
    link_rows = [row for section in _LINKS for row in sections[section]]
    node_rows = [row for section in _NODES for row in sections[section]]
    whole = {row.words[0] for row in sections["COORDINATES"] if len(row.words) == 3}
    # In “J1 10 0”, 10 may also be the length of a pipe to J1. The map shows that J1 is all of the id.
    doubtful = [row for row in node_rows if row.words[0] not in whole or as_number(row.key(1)) is None]
    nodes = _spaced_node_ids(doubtful, link_rows)
    _join(sections, nodes)
    links = _spaced_link_ids(link_rows, {row.words[0] for row in node_rows})
    _join(sections, links)
    return {" ".join(phrase): line for phrase, line in (nodes | links).items()}


def _starts(words: list[str]) -> Iterator[Phrase]:
    """The first few words, longest first, down to two. An id does not start with a bare number."""
    if as_number(words[0]) is None:
        yield from (tuple(words[:count]) for count in range(min(len(words), _MOST_WORDS), 1, -1))


def _spaced_node_ids(node_rows: list[Row], link_rows: list[Row]) -> dict[Phrase, int]:
    """The words that start a node's row, before a number, and that a link's row names too."""
    named = {each for row in link_rows for at in range(1, len(row.words)) for each in _starts(row.words[at:])}
    found = {}
    for row in node_rows:
        phrases = (each for each in _starts(row.words) if as_number(row.key(len(each))) is not None)
        if phrase := next((each for each in phrases if each in named), None):
            found[phrase] = row.line
    return found


def _spaced_link_ids(link_rows: list[Row], nodes: Collection[str]) -> dict[Phrase, int]:
    """The words before a link's two nodes."""
    found = {}
    for row in link_rows:
        places = range(1, _MOST_WORDS + 1)
        ends = (at for at in places if row.optional(at) in nodes and row.optional(at + 1) in nodes)
        if (count := next(ends, 1)) > 1:
            found[tuple(row.words[:count])] = row.line
    return found


def _join(sections: Sections, phrases: Collection[Phrase]) -> None:
    firsts = {phrase[0] for phrase in phrases}
    for row in (row for section in SECTIONS for row in sections[section] if not firsts.isdisjoint(row.words)):
        for at in range(len(row.words)):
            ahead = row.words[at : at + _MOST_WORDS]
            if ahead and (phrase := next((each for each in _starts(ahead) if each in phrases), None)):
                row.words[at : at + len(phrase)] = [" ".join(phrase)]
