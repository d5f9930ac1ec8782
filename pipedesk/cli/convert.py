"""`pipedesk convert` and `pipedesk import`."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pipedesk.cli.common import DONE, Command, add_scenario_option, open_network, protect_project, tell
from pipedesk.cli.table_options import add_column_options
from pipedesk.files.backups import kept_copy
from pipedesk.files.formats import DXF_SUFFIX, TABLE_SUFFIXES, empty_network, open_file, save_file
from pipedesk.files.opened import Opened
from pipedesk.model import fields
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.typed_numbers import parse_value
from pipedesk.model.units import LENGTH

if TYPE_CHECKING:
    from pipedesk.files.tables.element_tables import ElementTable

_NETWORK = "a .pipedesk or EPANET .inp file"
_FOR_TABLES = ("sheet", "column", "decimal")
_FOR_DRAWINGS = ("layer", "drawing_unit", "tolerance", "diameter")


def _convert(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("pipedesk convert", description="Save a network in another format.")
    parser.add_argument("file", metavar="IN", type=Path, help="a .pipedesk, .inp, .dxf, .csv or .xlsx file")
    parser.add_argument("target", metavar="OUT", type=Path, help=_NETWORK)
    add_scenario_option(parser)
    _add_options(parser)
    parser.set_defaults(preview=False)
    args = parser.parse_args(words)
    if args.file.suffix.lower() in (DXF_SUFFIX, *TABLE_SUFFIXES):
        _refuse_options(args, ("scenario",), "a project")
        return _finish(_imported([args.file], None, args), args.target, None)
    _refuse_options(args, ("units", *_FOR_TABLES, *_FOR_DRAWINGS), "a table or a drawing")
    opened = open_network(args)
    protect_project(args, args.target)
    tell("warning", save_file(opened.network, args.target))
    tell("note", opened.notes)
    return DONE


def _import(words: Sequence[str]) -> int:
    about = "Make a network from tables of nodes and pipes, or from a drawing; or update one by id."
    parser = argparse.ArgumentParser("pipedesk import", description=about)
    parser.add_argument("sources", metavar="IN", type=Path, nargs="+", help=".csv or .xlsx files, or a .dxf")
    parser.add_argument("--into", metavar="FILE", type=Path, help=f"{_NETWORK} to start from")
    outcome = parser.add_mutually_exclusive_group(required=True)
    outcome.add_argument("-o", "--output", metavar="OUT", type=Path, help=_NETWORK)
    outcome.add_argument("--preview", action="store_true", help="show how it would be read, and save nothing")
    _add_options(parser)
    args = parser.parse_args(words)
    if args.into:
        _refuse_options(args, ("units",), "a new network; with --into, the project’s own units are used")
    base = open_file(args.into).network if args.into else None
    return _finish(_imported(args.sources, base, args), args.output, args.into)


def _add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--units", choices=("SI", "US"), type=str.upper, help="of the project, and of columns with no unit"
    )
    tables = parser.add_argument_group("tables")
    tables.add_argument("--sheet", metavar="NAME", action="append", help="read only this one of a workbook")
    add_column_options(tables)
    tables.add_argument("--encoding", metavar="NAME", help="such as cp1250, if the file is not Unicode")
    drawings = parser.add_argument_group("drawings")
    drawings.add_argument(
        "--layer", metavar="NAME", action="append", help="default: all that are switched on"
    )
    drawings.add_argument(
        "--drawing-unit", metavar="UNIT", help="such as mm or ft; default: the drawing’s own"
    )
    drawings.add_argument("--tolerance", metavar="LENGTH", help="join ends that are this close")
    drawings.add_argument("--diameter", metavar="LENGTH", help='of the new pipes, as in "100 mm"')


def _refuse_options(args: argparse.Namespace, names: Sequence[str], purpose: str) -> None:
    for name in names:
        if getattr(args, name) is not None:
            raise BadValue(f"--{name.replace('_', '-')} is for {purpose}.")


def _finish(opened: Opened, target: Path | None, into: Path | None) -> int:
    tell("warning", [*opened.cautions, *(_save(opened.network, target, into) if target else ())])
    tell("note", opened.remarks)
    return DONE


def _save(network: Network, target: Path, into: Path | None) -> list[str]:
    """Whoever forgets --into must not lose the project that they meant to update."""
    if not target.is_file() or (into and target.samefile(into)):
        return save_file(network, target)
    with kept_copy(target) as copy:
        cautions = save_file(network, target)
    return [
        *cautions,
        f"{target.name} already existed, and was replaced. The old file is kept beside it as {copy.name}. "
        "To add to a project or update it, use “pipedesk import” with --into.",
    ]


def _imported(paths: Sequence[Path], base: Network | None, args: argparse.Namespace) -> Opened:
    if not any(path.suffix.lower() == DXF_SUFFIX for path in paths):
        _refuse_options(args, _FOR_DRAWINGS, "a drawing")
        return _from_tables(paths, base or empty_network(args.units), args)
    if len(paths) > 1:
        raise BadValue("Import a drawing by itself, and then the other files with --into.")
    _refuse_options(args, (*_FOR_TABLES, "encoding"), "a table")
    return _from_drawing(paths[0], base, args)


def _from_drawing(path: Path, base: Network | None, args: argparse.Namespace) -> Opened:
    from pipedesk.files.dxf.contents import DRAWING_UNITS, read_drawing
    from pipedesk.files.dxf.importing import TOLERANCE, Tracing, import_drawing

    if args.drawing_unit not in (None, *DRAWING_UNITS):
        raise BadValue(f"--drawing-unit must be one of {', '.join(DRAWING_UNITS)}.")
    tolerance = _length(args.tolerance, "--tolerance", TOLERANCE)
    tracing = Tracing(
        args.layer, args.drawing_unit, tolerance, _length(args.diameter, "--diameter", fields.DIAMETER)
    )
    drawing = read_drawing(path)
    if args.preview:
        print(f"{path.name}: in {drawing.unit or 'no stated unit'}")
        for layer in drawing.layers:
            print(f"  {layer.name:24} {len(layer.lines):7,} lines{'' if layer.visible else ', switched off'}")
    base = base or empty_network(args.units, args.drawing_unit or drawing.unit)
    return import_drawing(drawing, base, tracing).applied_to(base, done=not args.preview)


def _length(text: str | None, option: str, field: fields.Field) -> float | None:
    """A bare number is in metres."""
    if text is None:
        return None
    value = parse_value(text, LENGTH, "SI")
    if objection := field.objection(value, Settings()):
        raise BadValue(f"{option} {objection}.")
    if field is fields.DIAMETER and value >= 10:
        raise BadValue(f'{option} {text} is in metres. Give its unit, as in "100 mm".')
    return value


def _from_tables(paths: Sequence[Path], base: Network, args: argparse.Namespace) -> Opened:
    from pipedesk.files.tables.element_tables import read_tables
    from pipedesk.files.tables.importing import import_tables
    from pipedesk.files.tables.table import with_columns

    tables = [each.with_decimal(args.decimal) for path in paths for each in read_tables(path, args.encoding)]
    if args.sheet:
        tables = _only_sheets(tables, args.sheet)
    named = with_columns(tables, args.column or ())
    tables = [old if new is old else new.guessed_again() for new, old in zip(named, tables, strict=True)]
    if args.preview:
        for table in tables:
            _print_columns(table, base.settings)
    return import_tables(tables, base).applied_to(base, done=not args.preview)


def _only_sheets(tables: "list[ElementTable]", names: Sequence[str]) -> "list[ElementTable]":
    """A CSV file has no sheets, and is always read."""
    sheets = {page.name.casefold(): page.name for each in tables if not (page := each.sheet.page).separator}
    for name in names:
        if name.casefold() not in sheets:
            raise BadValue(
                f"There is no sheet “{name}”. Sheets found: {', '.join(sheets.values()) or 'none'}."
            )
    wanted = {sheets[name.casefold()] for name in names}
    return [each for each in tables if each.sheet.page.separator or each.sheet.page.name in wanted]


def _print_columns(table: "ElementTable", settings: Settings) -> None:
    kind = f"{table.kind.info.noun}s" if table.kind else "left out"
    print(f"{table.name}: {kind}, {len(table.sheet.rows):,} rows")
    for heading in table.sheet.headings if table.kind else ():
        key = table.key_of(heading)
        unit = key and (heading.unit or table.usual_unit(key, settings))
        label = table.sheet.meanings[key].label if key else "not used"
        meaning = f"{label} ({unit})" if unit else label
        samples = "  ".join(table.sheet.cell(row, heading.place) for row in table.sheet.rows[:3])
        print(f"  {heading.text:24} {meaning:20} {samples}".rstrip())


COMMANDS = {
    "convert": Command("IN OUT", "save in another format", _convert),
    "import": Command("IN… -o OUT", "make or update a network from tables or a drawing", _import),
}
