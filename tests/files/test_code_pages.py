# ruff: noqa: RUF001

import json
from dataclasses import replace as with_fields

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.formats import open_file, save_file
from tests.support.build import SAMPLES

CYRILLIC = SAMPLES / "faults" / "code-page-1251.inp"
ONE_PIPE = "R 10\n[JUNCTIONS]\nJ 0\n[PIPES]\nP R J 10 10 100"
NAMES = [
    ("cp1252", "Château Forêt"),
    ("cp1252", "Depósito Nº1"),
    ("cp1252", "Estação"),
    ("cp1252", "Ö1 Straße"),
    ("cp1252", "Ø150 m³/h 20°C"),
    ("cp1252", "Brønd Réservoir Cañada"),
    ("cp1250", "Węzeł"),
    ("cp1250", "Čerpadlo Přívod"),
    ("cp1250", "Víztorony Tűzcsap"),
    ("cp1251", "Бак"),
    ("cp1251", "УЗЕЛ насос"),
    ("cp1253", "Κόμβος Δεξαμενή"),
    ("cp1254", "Düğüm Çıkış"),
    ("cp1256", "خزان مضخة شبكة"),
    ("gbk", "节点1 水厂"),
    ("cp950", "節點 淨水場"),
    ("cp932", "配水池 ポンプ"),
    ("koi8-r", "Узел Труба"),
]


@pytest.mark.parametrize(("code_page", "names"), NAMES)
def test_a_few_ids_show_the_code_page_and_go_back_in_it(code_page, names, tmp_path):
    rows = "".join(f"{name} 10\n" for name in names.split())
    (tmp_path / "a.inp").write_bytes(f"[RESERVOIRS]\n{rows}{ONE_PIPE}".encode(code_page))
    net = pipedesk.load(tmp_path / "a.inp")
    assert set(net.nodes) == {"J", "R", *names.split()}
    save_file(net, tmp_path / "b.inp")
    assert all(name.encode(code_page) in (tmp_path / "b.inp").read_bytes() for name in names.split())


def test_an_id_is_measured_in_the_code_page_even_by_way_of_a_project(tmp_path, capsys):
    assert main(["convert", str(CYRILLIC), str(tmp_path / "a.pipedesk")]) == 0
    assert "read as Cyrillic (Windows-1251)" in capsys.readouterr().err
    assert main(["convert", str(tmp_path / "a.pipedesk"), str(tmp_path / "b.inp")]) == 0
    written = (tmp_path / "b.inp").read_text(encoding="cp1251")
    assert "Сеть посёлка" in written
    assert "Узел_северный_район_1" in written


def test_text_that_the_code_page_lacks_makes_the_export_unicode(tmp_path):
    net = pipedesk.load(CYRILLIC)
    cautions = save_file(with_fields(net, settings=replace(net.settings, title="水")), tmp_path / "b.inp")
    assert "The file is in Unicode (UTF-8), because Cyrillic (Windows-1251) has no “水”." in cautions
    assert "Бак" in (tmp_path / "b.inp").read_text(encoding="utf-8")


def test_the_guess_can_be_overridden(capsys):
    assert main(["solve", str(CYRILLIC), "--json", "--encoding", "cp1252"]) == 0
    assert "Áàê" in json.loads(capsys.readouterr().out)["nodes"]
    assert main(["solve", str(CYRILLIC), "--encoding", "klingon"]) == 2
    assert "there is no encoding called “klingon”" in capsys.readouterr().err


def test_an_export_is_never_in_utf_16(tmp_path):
    (tmp_path / "a.inp").write_text(f"[RESERVOIRS]\nБак 10\n{ONE_PIPE}", encoding="utf-16")
    save_file(open_file(tmp_path / "a.inp", "utf-16").network, tmp_path / "b.inp")
    assert "Бак" in (tmp_path / "b.inp").read_text(encoding="utf-8")
