"""Small pieces of English for messages."""

from collections.abc import Sequence

STARTS_A_FORMULA = ("=", "+", "-", "@")  # to a spreadsheet


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the ids further on as they are."""
    return text[:1].upper() + text[1:]


def in_a_sentence(label: str) -> str:
    """Without its capital, unless it begins with a symbol such as K."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def sentence(clause: str) -> str:
    return f"{capitalised(clause)}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """“A”, “A and B”, “A, B and C”."""
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def named(ids: Sequence[str], noun: str) -> str:
    """As `some_of`, with the noun first: “junction 10”, “junctions A and B”, “junction B and 4 more”."""
    if len(ids) > 3:
        return f"{noun} {ids[0]} and {len(ids) - 1:,} more"
    return f"{noun}s {listed(ids)}" if len(ids) > 1 else f"{noun} {ids[0]}"


def some_of(ids: Sequence[str], noun: str) -> str:
    """A few ids in full, or “B and 4 more junctions”."""
    return listed(ids) if len(ids) <= 3 else f"{ids[0]} and {counted(len(ids) - 1, f'more {noun}')}"
