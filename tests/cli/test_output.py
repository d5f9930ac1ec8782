"""What a command does when its output has nowhere to go."""

import errno
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
import pytest

import pipedesk
from pipedesk.bundled import EXAMPLES
from pipedesk.cli.main import main
from pipedesk.report.writers.workbook_file import packed
from tests.support.build import ROOT, junction, network, reservoir

RING = str(EXAMPLES / "ring-main.pipedesk")


def run(*words, unbuffered="", **streams):
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    return subprocess.run([sys.executable, "-m", "pipedesk", *words], cwd=ROOT, env=environment, **streams)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_leaves_the_status_true(tmp_path, unbuffered):
    pipedesk.save(network(reservoir("R", 10), junction("J", 0.01)), dry := tmp_path / "dry.pipedesk")
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        calls = ("solve", dry), ("solve", RING), ("solve", "absent.inp")
        statuses = [run(*each, unbuffered=unbuffered, stdout=pipe, stderr=pipe).returncode for each in calls]
    assert statuses == [1, 0, 2]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a device that is always full")
@pytest.mark.parametrize("words", [["solve", RING], ["--help"]])
def test_output_to_a_full_disk_is_status_2(words):
    with Path("/dev/full").open("w") as full:
        done = run(*words, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "pipedesk: Cannot write the output: no space left on device.\n"


@pytest.mark.parametrize(
    "words", [["convert", RING, "a.inp"], ["report", RING, "-o", "a.xlsx"], ["picture", RING, "-o", "a.png"]]
)
def test_a_full_disk_leaves_the_old_file_whole(words, tmp_path, monkeypatch, capsys, qapp):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (old := tmp_path / words[-1]).write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert main([*words[:-1], str(old)]) == 2
    assert f"{old.name}: no space left on device." in capsys.readouterr().err
    assert (old.read_text(), list(tmp_path.iterdir())) == ("old", [old])


def test_a_workbook_needs_no_room_for_temporary_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    book = openpyxl.Workbook()
    book.active.append(["Δh", 1.5])
    assert list(openpyxl.load_workbook(io.BytesIO(packed(book))).active.values) == [("Δh", 1.5)]


@pytest.mark.parametrize(("chosen", "expected"), [("", "Δ⁵".encode()), ("cp1252", rb"\u0394\u2075")])
def test_redirected_output_is_utf_8_unless_another_is_chosen(chosen, expected, tmp_path, monkeypatch):
    pipedesk.save(network(reservoir("R", 10), junction("Δ⁵", 0.01)), path := tmp_path / "a.pipedesk")
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    for name in "stdout", "stderr":
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    main(["solve", str(path)])
    assert expected in sys.stdout.buffer.getvalue()
    assert expected in sys.stderr.buffer.getvalue()
