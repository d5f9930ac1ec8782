"""`pipedesk --self-check`: uses each part once, so that a module or a resource that is missing shows."""

import importlib
import io
import math
import pkgutil
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import pipedesk
from pipedesk.bundled import EXAMPLES, examples
from pipedesk.catalogue.fittings import standard_fittings
from pipedesk.catalogue.liquids import liquid
from pipedesk.catalogue.sizes import standard_sizes
from pipedesk.cli.common import DONE

Main = Callable[[Sequence[str]], int]

FAILED = 1
_EXAMPLE = EXAMPLES / "ring-main.pipedesk"
_GOAL = "--vary link AB diameter --until node C pressure_head 15"
# What a file of each kind must hold.
_REPORTS = {"pdf": b"%PDF", "docx": b"word/document", "xlsx": b"xl/workbook", "html": b"<table", "csv": b"AB"}
_PICTURES = {"png": b"IDAT", "svg": b"<svg", "pdf": b"%PDF", "dxf": b"ENTITIES"}
_SHEETS: dict[str, list[tuple[object, ...]]] = {
    "Junctions": [("ID", "X", "Y"), ("A", 0, 0), ("B", 100, 0)],
    "Pipes": [("ID", "From", "To", "Diameter (mm)"), ("AB", "A", "B", 150)],
}


def self_check(main: Main, on_screen: bool) -> int:
    """`main` runs a command line."""
    print(f"PipeDesk {pipedesk.__version__}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        passes = [_try(name, step) for name, step in _steps(main, Path(scratch), on_screen).items()]
    print("All is well." if all(passes) else f"{passes.count(False)} of {len(passes)} checks failed.")
    return DONE if all(passes) else FAILED


def _steps(main: Main, scratch: Path, on_screen: bool) -> dict[str, Callable[[], object]]:
    steps: dict[str, Callable[[], object]] = {
        "load every module": _load_modules,
        # Before any report, which would otherwise start Qt without its widgets.
        "open, solve and paint an example in the window": partial(_window, scratch, on_screen),
        "solve every example": _solve_examples,
        "solve by Hardy Cross": partial(_run, main, "solve", _EXAMPLE, "--method", "hardy-cross"),
        "seek a goal": partial(_run, main, "seek", _EXAMPLE, *_GOAL.split()),
        "pick a fluid": _pick_fluid,
        "list the pipe sizes": standard_sizes,
        "list the fittings": standard_fittings,
        "write and read an EPANET file": partial(_through_epanet, main, scratch),
        "read a DXF drawing": partial(_import, main, _write_drawing, scratch / "plan.dxf"),
        "read a workbook": partial(_import, main, _write_workbook, scratch / "schedule.xlsx"),
    }
    for command, kinds in ("report", _REPORTS), ("picture", _PICTURES):
        for kind, mark in kinds.items():
            target = scratch / f"{command}.{kind}"
            steps[f"write a {command} as .{kind}"] = partial(_write, main, command, target, mark)
    return steps


def _try(name: str, step: Callable[[], object]) -> bool:
    # Qt hands an exception in a slot to this hook, and carries on.
    errors: list[BaseException] = []
    usual, sys.excepthook = sys.excepthook, lambda _kind, error, _trace: errors.append(error)
    try:
        step()
    except Exception as error:
        errors.append(error)
    finally:
        sys.excepthook = usual
    outcome = f"FAILED  {name}: {type(errors[0]).__name__}: {errors[0]}" if errors else f"ok      {name}"
    print(outcome, flush=True)
    return not errors


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise RuntimeError(otherwise)


def _run(main: Main, *words: str | Path) -> None:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as told:
        try:
            status: object = main([str(word) for word in words])
        except SystemExit as refusal:
            status = refusal.code
    last = told.getvalue().strip().rpartition("\n")[2]
    _require(status == DONE, f"the command ended with status {status}. {last}")


def _load_modules() -> None:
    for module in pkgutil.walk_packages(pipedesk.__path__, "pipedesk."):
        if module.name != "pipedesk.__main__":
            importlib.import_module(module.name)


def _window(scratch: Path, on_screen: bool) -> None:
    from pipedesk.gui.self_check import check_window

    pipedesk.load(_EXAMPLE)  # in the window, a file that is missing would wait for a click
    check_window(_EXAMPLE, scratch, on_screen)


def _solve_examples() -> None:
    for example in examples():
        _require(pipedesk.solve(pipedesk.load(example.path)).converged, f"{example.name} was not solved")


def _pick_fluid() -> None:
    density = liquid("Water", 353.15).density
    _require(math.isclose(density, 971.8, abs_tol=0.1), f"water at 80 °C is not {density} kg/m³")


def _through_epanet(main: Main, scratch: Path) -> None:
    _run(main, "convert", _EXAMPLE, scratch / "network.inp")
    _run(main, "solve", scratch / "network.inp")


def _import(main: Main, write_one_pipe: Callable[[Path], None], source: Path) -> None:
    write_one_pipe(source)
    _run(main, "convert", source, target := source.with_suffix(".pipedesk"))
    _require(len(pipedesk.load(target).links) == 1, "its pipe was not found")


def _write_drawing(path: Path) -> None:
    from ezdxf.filemanagement import new

    drawing = new()
    drawing.modelspace().add_line((0, 0), (100, 0))
    drawing.saveas(path)


def _write_workbook(path: Path) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for name, rows in _SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _write(main: Main, command: str, target: Path, mark: bytes) -> None:
    _run(main, command, _EXAMPLE, "-o", target)
    _require(mark in target.read_bytes(), "the file is not of that kind")
