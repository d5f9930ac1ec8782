"""Loads a DXF file, mends what can be mended, and says what could not."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ezdxf.audit import AuditError, Auditor
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.types import DXFTag
from ezdxf.recover import Recover

from pipedesk.files.errors import Faults

SMALLER = "copy the part that you need into a drawing of its own"
_LARGEST_FILE = 50_000_000  # bytes; each million takes most of a second
_MOST_RECORDS = 300_000
_RECORD = re.compile(rb"\n *0\r?\n[A-Z]")
_PADDED = re.compile(rb"SECTION[ \t]")
_BROKEN_SECTION = (AuditError.MISSING_ENDSEC_TAG, AuditError.FOUND_TAG_OUTSIDE_SECTION)


def open_dxf(path: Path) -> tuple[Any, Counter[str], bool]:
    """ezdxf's document, the entities too damaged to keep, and whether the file is whole. Raises Faults."""
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if data.startswith(b"AC10"):
        raise Faults("it is a DWG drawing; save it as DXF")
    if len(data) > _LARGEST_FILE:
        raise Faults(f"it is larger than {_LARGEST_FILE // 1_000_000} MB; {SMALLER}")
    is_binary = data.startswith(b"AutoCAD Binary DXF")
    data = data if is_binary else _with_plain_line_ends(data)
    if len(_RECORD.findall(data)) > _MOST_RECORDS:
        raise Faults(f"it has more than {_MOST_RECORDS:,} entities; {SMALLER}")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it tells of each small repair
    try:
        document, is_whole = (readfile(path, errors="replace"), True) if is_binary else _recovered(data)
        return document, _audit(document), is_whole
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise Faults("it is not a DXF drawing, or it is damaged") from error


def _with_plain_line_ends(data: bytes) -> bytes:
    """Old programs end lines with a carriage return alone, or pad them with spaces."""
    if b"\n" not in data[:1000]:
        data = data.replace(b"\r", b"\n")
    return b"\n".join(map(bytes.rstrip, data.split(b"\n"))) if _PADDED.search(data, 0, 1000) else data


def _recovered(data: bytes) -> tuple[Document, bool]:
    """As `ezdxf.recover.read`, without its search for circular blocks, which can take for ever."""
    found = Recover.run(io.BytesIO(data), errors="replace")

    def tags() -> Iterator[DXFTag]:
        for section in found.section_dict.values():
            for record in section:
                yield from record
            yield DXFTag(0, "ENDSEC")
        yield DXFTag(0, "EOF")

    is_broken = any(code in _BROKEN_SECTION for code, _ in found.fixes)
    return Document.from_tags(tags()), b"EOF" in data[-1000:] and not is_broken


def _audit(document: Document) -> Counter[str]:
    """The audit deletes what it cannot mend. Returns how many of each type that was."""
    entities = [(entity, entity.dxftype()) for block in document.blocks for entity in block]
    Auditor(document).audit_all_database_entities()
    return Counter(kind for entity, kind in entities if not entity.is_alive)
