"""`pipedesk convert` and `pipedesk import`."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from pipedesk.cli import common
from pipedesk.cli.table_options import add_option
from pipedesk.files.backups import kept_copy
from pipedesk.files.formats import (
    IMPORTERS,
    READABLE,
    TABLES,
    WRITABLE,
    described,
    format_of,
    open_file,
    save_file,
    suffixes_of,
)
from pipedesk.files.importer import ENCODING, Importer, ImportRequest, Option
from pipedesk.files.outcomes import Opened
from pipedesk.model.english import listed
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

_TABLES, _IMPORTERS = IMPORTERS[TABLES], list(IMPORTERS.values())
_OPTIONS = list(dict.fromkeys(option for importer in _IMPORTERS for option in importer.options))
_OUTPUT = f"a {described(WRITABLE, 'or')} file"


def _convert(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("pipedesk convert", description="Save a network in another format.")
    sources = listed(suffixes_of(dict.fromkeys([*READABLE, *reversed(IMPORTERS)])), "or")
    parser.add_argument("file", metavar="IN", type=Path, help=f"a {sources} file")
    parser.add_argument("target", metavar="OUT", type=Path, help=_OUTPUT)
    common.add_scenario_option(parser)
    _add_options(parser)
    parser.set_defaults(preview=False)
    args = parser.parse_args(words)
    if (found := format_of(args.file)) and found.importer and not found.read:
        if args.scenario is not None:
            raise BadValue("--scenario is for a project.")
        return _finish(_imported([args.file], None, args), args.target, None)
    unwanted = [option.flag for option in _given_options(args) if option is not ENCODING]
    if args.units or unwanted:
        raise BadValue(f"{'--units' if args.units else unwanted[0]} is for {_files_of(_IMPORTERS)}.")
    args.encoding = args.encoding and args.encoding[-1]
    opened = common.open_network(args)
    common.protect_project(args, args.target)
    common.tell("warning", save_file(opened.network, args.target))
    common.tell("note", opened.notes)
    return common.DONE


def _import(words: Sequence[str]) -> int:
    about = "Make a network from tables of nodes and pipes, or from a drawing; or update one by id."
    parser = argparse.ArgumentParser("pipedesk import", description=about)
    sources = ", or ".join(
        ("{} files" if importer.takes_several else "a {}").format(listed(each.suffixes, "or"))
        for each, importer in IMPORTERS.items()
    )
    parser.add_argument("sources", metavar="IN", type=Path, nargs="+", help=sources)
    parser.add_argument("--into", metavar="FILE", type=Path, help=f"{common.NETWORK_FILE} to start from")
    outcome = parser.add_mutually_exclusive_group(required=True)
    outcome.add_argument("-o", "--output", metavar="OUT", type=Path, help=_OUTPUT)
    outcome.add_argument("--preview", action="store_true", help="show how it would be read, and save nothing")
    _add_options(parser)
    args = parser.parse_args(words)
    if args.into and args.units:
        raise BadValue("--units is for a new network; with --into, the project’s own units are used.")
    base = open_file(args.into).network if args.into else None
    return _finish(_imported(args.sources, base, args), args.output, args.into)


def _add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--units", choices=("SI", "US"), type=str.upper, help="of the project, and of columns with no unit"
    )
    waiting = list(_OPTIONS)  # one that formats share is listed under the first
    for importer in _IMPORTERS:
        group = parser.add_argument_group(f"{importer.noun}s")
        for option in filter(waiting.__contains__, importer.options):
            add_option(group, option)
            waiting.remove(option)


def _given_options(args: argparse.Namespace) -> dict[Option, list[str]]:
    return {each: given for each in _OPTIONS if (given := getattr(args, each.flag[2:].replace("-", "_")))}


def _files_of(importers: Iterable[Importer]) -> str:
    return listed([f"a {noun}" for noun in dict.fromkeys(each.noun for each in importers)], "or")


def _finish(opened: Opened, target: Path | None, into: Path | None) -> int:
    common.tell("warning", [*opened.cautions, *(_save(opened.network, target, into) if target else ())])
    common.tell("note", opened.remarks)
    return common.DONE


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


def _imported(paths: Sequence[Path], into: Network | None, args: argparse.Namespace) -> Opened:
    """A file with an unknown suffix is taken for a table."""
    found = [each.importer if each and each.importer else _TABLES for each in map(format_of, paths)]
    importer = next((each for each in found if each is not _TABLES), _TABLES)
    if len(paths) > 1 and not (importer.takes_several and all(each is importer for each in found)):
        raise BadValue(f"Import a {importer.noun} by itself, and then the other files with --into.")
    options = _given_options(args)
    for option in options:
        if option not in importer.options:
            raise BadValue(f"{option.flag} is for {_files_of(x for x in _IMPORTERS if option in x.options)}.")
    request = ImportRequest(paths, options, into, args.units, print if args.preview else None)
    network, imported = importer.run(request)
    return imported.applied_to(network, done=not args.preview)


COMMANDS = {
    "convert": common.Command("IN OUT", "save in another format", _convert),
    "import": common.Command("IN… -o OUT", "make or update a network from tables or a drawing", _import),
}
