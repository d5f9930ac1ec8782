"""The manual's Markdown pages: their order, their HTML, and searching them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote, urlsplit

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

FIRST_PAGE = "README.md"


class Section(NamedTuple):
    anchor: str
    heading: str
    texts: list[str]


class Page:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._tokens = _markdown().parse(path.read_text(encoding="utf-8"))
        self.sections = _name_sections(self._tokens)
        self.title = self.sections[0].heading if self.sections else path.stem

    def html(self) -> str:
        return str(_markdown().renderer.render(self._tokens, _markdown().options, {}))

    def references(self) -> Iterator[tuple[Path, str]]:
        """The file and the anchor of each link and picture that is not on the web."""
        for token in (child for parent in self._tokens for child in parent.children or ()):
            if (address := token.attrGet("href") or token.attrGet("src")) is None:
                continue
            parts = urlsplit(str(address))
            if not parts.scheme:
                file = self.path.parent / unquote(parts.path) if parts.path else self.path
                yield file.resolve(), unquote(parts.fragment)


def read_pages(folder: Path) -> list[Page]:
    """The first page, then those that it links to, in its order, then any others."""
    pages = {path.resolve(): Page(path.resolve()) for path in sorted(folder.rglob("*.md"))}
    first = pages[(folder / FIRST_PAGE).resolve()]
    order = dict.fromkeys([first.path, *(file for file, _ in first.references()), *pages])
    return [pages[path] for path in order if path in pages]


def search(pages: Sequence[Page], words: str) -> list[tuple[Page, Section]]:
    """The sections that hold every word; first those that have them all in the heading."""

    def has_all(text: str) -> bool:
        return all(word in text.casefold() for word in words.casefold().split())

    found = [
        (page, section) for page in pages for section in page.sections if has_all(" ".join(section.texts))
    ]
    return sorted(found, key=lambda each: not has_all(each[1].heading))


@cache
def _markdown() -> "MarkdownIt":
    from markdown_it import MarkdownIt  # not at start-up

    return MarkdownIt("commonmark").enable(["table", "strikethrough"])


def _name_sections(tokens: Sequence["Token"]) -> list[Section]:
    """Gives each heading the anchor that GitHub gives it, so that one link serves both."""
    sections: list[Section] = []
    uses = Counter[str]()
    for before, token in pairwise(tokens):
        text = "".join(
            child.content or (" " if "break" in child.type else "") for child in token.children or [token]
        )
        if before.type == "heading_open":
            slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            anchor = f"{slug}-{uses[slug]}" if uses[slug] else slug
            uses[slug] += 1
            before.attrSet("id", anchor)
            sections.append(Section(anchor, text, []))
        if sections:
            sections[-1].texts.append(text)
    return sections
