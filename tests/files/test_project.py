import codecs
import json
import os

import pytest

import pipedesk
from pipedesk.bundled import EXAMPLES, examples
from tests.support.build import SAMPLES, example

RING = (EXAMPLES / "ring-main.pipedesk").read_text(encoding="utf-8")


def loaded(tmp_path, data):
    path = tmp_path / "net.pipedesk"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return pipedesk.load(path)


def test_a_project_of_version_1_opens_whole(tmp_path):
    """The sample stays as it is: it stands for the projects that users have saved."""
    sample = SAMPLES / "version-1.pipedesk"
    network = pipedesk.load(sample)
    pipedesk.save(network, tmp_path / "again.pipedesk")
    saved = json.loads((tmp_path / "again.pipedesk").read_bytes())
    assert saved["options"].pop("slope_lengths") is False
    assert saved == json.loads(sample.read_bytes()) | {"pipedesk": 2}
    assert (len(network.nodes), len(network.links)) == (13, 13)
    assert pipedesk.solve(network).converged


def test_a_project_of_version_2_opens_whole(tmp_path):
    """It has every key that version 2 added."""
    sample = SAMPLES / "version-2.pipedesk"
    pipedesk.save(network := pipedesk.load(sample), tmp_path / "again.pipedesk")
    assert json.loads((tmp_path / "again.pipedesk").read_bytes()) == json.loads(sample.read_bytes())
    assert [network.length(network.links[key]) for key in ("P1", "P3", "P2")] == [100, 100, 6]


def test_the_index_lists_every_example():
    assert sorted(each.path for each in examples()) == sorted(EXAMPLES.glob("*.pipedesk"))


@pytest.mark.parametrize("name", [each.name for each in examples()])
def test_a_saved_project_opens_the_same(name, tmp_path):
    pipedesk.save(example(name), tmp_path / "copy.pipedesk")
    assert pipedesk.load(tmp_path / "copy.pipedesk") == example(name)


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + RING.encode(),
        RING.encode("utf-16"),
        RING.encode("utf-16-be"),
        RING.replace("\n", "\r\n"),
        RING + "\0\0\0",
    ],
    ids=["mark", "utf-16", "unmarked utf-16", "crlf", "padding"],
)
def test_a_file_as_an_editor_saves_it(data, tmp_path):
    assert loaded(tmp_path, data) == example("ring-main")


BROKEN = {
    "cut short at line .*, near element D": RING[: RING.index('"D"') + 20],
    "pipe AB: it ends at node Z, which does not exist": RING.replace('"to": "B"', '"to": "Z"', 1),
    "junction B: another node has the same id": RING.replace('"id": "C"', '"id": "B"'),
    "pipe AB: diameter must be greater than zero": RING.replace('"diameter": 0.25', '"diameter": -0.25'),
    "pipe AB: diameter must be": RING.replace('"diameter": 0.25', '"diameter": NaN'),
    "version 99, from a newer PipeDesk": RING.replace('"pipedesk": 1', '"pipedesk": 99'),
    'junction B: unknown key "demnad" .is it "demand"': RING.replace('"demand": 0.06', '"demnad": 0.06'),
    '"demand" is given twice in junction B': RING.replace('"demand": 0.06', '"demand": 0.06, "demand": 0'),
    'pipe AB: "length" must be a number, not text': RING.replace('"length": 600', '"length": "600"', 1),
    'pipe AB: it has no "hazen_williams_c"': RING.replace("darcy-weisbach", "hazen-williams"),
    "nested too deeply": '{"pipedesk": 1, "nodes": ' + "[" * 200_000,
    "not a PipeDesk project": "[1, 2]",
    "it is empty": "",
}


@pytest.mark.parametrize("message", BROKEN)
def test_a_broken_file_is_refused_by_cause(message, tmp_path):
    with pytest.raises(pipedesk.FileError, match=message):
        loaded(tmp_path, BROKEN[message])


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "net.pipedesk"
    path.write_text(RING, encoding="utf-8")

    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(pipedesk.FileError, match="no space left"):
        pipedesk.save(example("seven-loops"), path)
    assert path.read_text(encoding="utf-8") == RING
    assert list(tmp_path.iterdir()) == [path]
