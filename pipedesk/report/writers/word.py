"""A Word document whose headings, captions and tables use styles, so that it pastes into another."""

import io
from datetime import UTC, datetime
from functools import partial
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from pipedesk.model.table import Table
from pipedesk.report import style
from pipedesk.report.content import Block, Heading, Paragraph, Picture, Report, Watcher
from pipedesk.report.logo import logo_picture
from pipedesk.report.paint_devices import as_image, png_of
from pipedesk.report.writers import word_tables

# Size in points, bold, colour, and the space before and after.
_STYLES = {
    "Normal": (10, False, style.INK, 0, 6),
    "Title": (22, True, style.BRAND, 0, 2),
    "Subtitle": (12, False, style.MUTED, 0, 10),
    "Heading 1": (15, True, style.BRAND, 20, 6),
    "Heading 2": (12, True, style.INK, 12, 4),
    "Caption": (9, True, style.INK, 10, 3),
    "Header": (8, False, style.MUTED, 0, 0),
    "Footer": (8, False, style.MUTED, 0, 0),
    "toc 1": (10, False, style.INK, 0, 1),
    "Table Text": (8.5, False, style.INK, 0, 0),
    "Table Number": (8.5, False, style.INK, 0, 0),
    "Table Note": (8, False, style.MUTED, 3, 3),
    "Formula": (10.5, False, style.INK, 0, 6),
    "Alarm": (10, True, style.ALARM, 6, 6),
    "Verdict": (10, False, style.INK, 12, 10),
}
_PARAGRAPHS = {"body": "Normal", "formula": "Formula", "alarm": "Alarm"}
_ZOOM = 2.5  # about 250 dots to the inch


def write(report: Report, watch: Watcher) -> bytes:
    document = docx.Document()
    facts = document.core_properties
    facts.title, facts.author, facts.comments = report.title[:255], report.author or "PipeDesk", ""
    facts.created = facts.modified = datetime.now(UTC)
    width, height = (side - 2 * style.MARGIN_MM for side in style.PAPER_MM[report.paper])
    _define_styles(document)
    _set_up_page(document, report, width)
    _add_opening(document, report, width)
    tables: list[tuple[Any, Table]] = []
    for number, section in enumerate(report.sections):
        document.add_heading(section.title, 1)
        for block in section.blocks:
            watch("Writing", number / len(report.sections) / 2)
            if isinstance(block, Table):
                tables.append((_add_table(document, block), block))
            else:
                _add_block(document, block, width, height - 35)
    # The rows come last, because python-docx searches the whole document each time that it adds a picture.
    for number, (element, table) in enumerate(tables):
        word_tables.add_rows(element, table, width, partial(watch, "Writing", (1 + number / len(tables)) / 2))
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()


def _colour(name: str) -> RGBColor:
    return RGBColor.from_string(name[1:].upper())


def _define_styles(document: Document) -> None:
    styles: Any = document.styles
    for name, (size, bold, colour, before, after) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        # The template's own fonts, spacing, tabs and rules would show through.
        for old in styles[name].element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs"):
            old.getparent().remove(old)
        font, spacing = styles[name].font, styles[name].paragraph_format
        font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), bold, _colour(colour)
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.05
    styles["Caption"].paragraph_format.keep_with_next = True
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Table Number"].paragraph_format.right_indent = Mm(1.2)
    styles["Formula"].paragraph_format.left_indent = Mm(8)
    styles.element.append(word_tables.table_style())


def _set_up_page(document: Document, report: Report, width: float) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = map(Mm, style.PAPER_MM[report.paper])
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(style.MARGIN_MM)
    page.header_distance = page.footer_distance = Mm(9)
    if report.caution:
        page.header.paragraphs[0].add_run(report.caution).font.color.rgb = _colour(style.ALARM)
    footer = page.footer.paragraphs[0]
    footer.paragraph_format.tab_stops.add_tab_stop(Mm(width), WD_TAB_ALIGNMENT.RIGHT)
    for text, code in (f"{report.footer}\tPage ", "PAGE"), (" of ", "NUMPAGES"):
        footer.add_run(text)
        _begin_field(footer, code)
        footer.add_run("1")
        _field_mark(footer, "end")


def _add_opening(document: Document, report: Report, width: float) -> None:
    if logo := logo_picture(report.logo):
        document.add_picture(io.BytesIO(png_of(as_image(logo, 4))), Mm(logo.width / style.PIXELS_PER_MM))
        document.paragraphs[-1].alignment = WD_ALIGN_PARAGRAPH.RIGHT
    document.add_paragraph(report.title, "Title")
    document.add_paragraph(report.subtitle, "Subtitle")
    _append(document, word_tables.title_block(report.title_block, width))
    ink, tint = style.TONES[report.verdict.tone]
    verdict = document.add_paragraph(style="Verdict")
    shading = parse_xml(f'<w:shd {nsdecls("w")} w:val="clear" w:color="auto" w:fill="{tint[1:]}"/>')
    verdict._p.get_or_add_pPr().append(shading)
    headline = verdict.add_run(f"{report.verdict.headline}\n").font
    headline.size, headline.bold, headline.color.rgb = Pt(14), True, _colour(ink)
    verdict.add_run(report.verdict.detail)
    if len(report.sections) > 1:
        document.add_paragraph("Contents", "Caption")
        entries = [document.add_paragraph(style="toc 1") for _ in report.sections]
        _begin_field(entries[0], r'TOC \o "1-1" \h')  # Word adds the page numbers when it is updated
        for entry, section in zip(entries, report.sections, strict=True):
            entry.add_run(section.title)
        _field_mark(entries[-1], "end")


def _add_block(document: Document, block: Block, widest: float, tallest: float) -> None:
    match block:
        case Heading():
            document.add_heading(block.text, 2)
        case Paragraph():
            document.add_paragraph(block.text, _PARAGRAPHS[block.style]).paragraph_format.space_before = Pt(5)
        case Picture():
            document.add_paragraph(block.title, "Caption")
            width = min(widest, tallest * block.width / block.height)
            picture = document.add_picture(io.BytesIO(png_of(as_image(block, _ZOOM))), Mm(width))
            picture._inline.attrib.update({"distL": "0", "distR": "0"})  # LibreOffice assumes a margin
            picture._inline.docPr.set("descr", block.title)


def _add_table(document: Document, table: Table) -> Any:
    """With its caption and notes, and as yet no rows."""
    document.add_paragraph(table.title, "Caption")
    element = _append(document, word_tables.empty_table())
    for note in table.notes:
        document.add_paragraph(note, "Table Note")
    return element


def _append(document: Document, element: Any) -> Any:
    document.element.body.sectPr.addprevious(element)
    return element


def _begin_field(paragraph: Any, code: str) -> None:
    _field_mark(paragraph, "begin")
    instruction = OxmlElement("w:instrText")
    instruction.text = code
    paragraph.add_run()._r.append(instruction)
    _field_mark(paragraph, "separate")


def _field_mark(paragraph: Any, kind: str) -> None:
    paragraph.add_run()._r.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}))
