"""The worksheet, the comparison of methods, a pipe's calculation, and the catalogues."""

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog

from pipedesk.bundled import examples
from pipedesk.gui.widgets.table_view import as_text
from pipedesk.hydraulics.results.variables import FLOW
from tests.support.user import SHIFT, trigger


def flow_on_the_canvas(user, link):
    scene = user.presenter.scene
    return scene.values(FLOW)[scene.geometry.topology.link_number[link]]


def hardy_cross_worksheet(user):
    user.open("ring-main")
    user.choose("Method", "Hardy Cross", user.window)
    user.press("W")
    user.wait()
    return user.panels["worksheet"]


def test_stepping_through_the_worksheet_moves_the_canvas(user):
    sheet = hardy_cross_worksheet(user)
    assert "Loop 1: A → B → E → F → A" in sheet.view.toPlainText()
    assert [flow_on_the_canvas(user, key) for key in ("AB", "BC")] == pytest.approx([0.13423, 0.05], abs=2e-4)
    assert "not yet the solution" in user.presenter.preview.caption

    user.push("Forward", sheet)
    assert user.presenter.preview.focus.links == {"BC", "CD", "ED", "BE"}
    assert flow_on_the_canvas(user, "BC") == pytest.approx(0.05 - 0.00223, abs=2e-4)
    user.push("Back", sheet)
    assert flow_on_the_canvas(user, "BC") == 0.05

    user.panels.show("convergence")
    user.wait()
    assert flow_on_the_canvas(user, "AB") == pytest.approx(0.13155, abs=1.5e-4)


def test_an_iteration_is_copied_for_a_spreadsheet(user):
    user.push("Copy", hardy_cross_worksheet(user))
    rows = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
    assert rows[2][:3] == ["AB", "600", "250"]
    assert sum(row[0].startswith("Loop") for row in rows) == 2
    assert as_text("=1+1") == "'=1+1"


def test_loops_are_picked_on_the_canvas(user):
    sheet = hardy_cross_worksheet(user)
    user.push("My loops", sheet)
    user.push("Remove loop", sheet)
    user.click("AB", "BC", "CD", "ED", "FE", "AF", modifier=SHIFT)
    user.push("Add loop", sheet)
    user.wait()
    user.push("Forward", sheet)
    assert "Loop 2: A → B → C → D → E → F → A" in sheet.view.toPlainText()
    user.click((300, -100), "AB")
    user.type("Starting flow", "150")
    user.wait()
    assert "did not balance" in user.window.views.problems.item(0).text()


def test_a_method_that_cannot_do_it_offers_the_gradient_method(user):
    user.open("pumped-town")
    user.choose("Method", "Nodal (Cornish)", user.window)
    user.wait()
    assert (user.live.result, user.window.solve_menu.unsuitable.isVisible()) == (None, True)
    user.push("Use the gradient method", user.window)
    user.wait()
    assert user.live.result.converged


def test_the_methods_are_compared(user):
    user.open("ring-main")
    trigger(user.window, "Compare Methods")
    panel = user.panels["compare_methods"]
    user.qtbot.waitUntil(lambda: len(panel.trials) == 5, timeout=30_000)
    assert all(trial.converged and trial.errors[-1] < 1e-6 < trial.errors[0] for trial in panel.trials)
    assert len({len(trial.errors) for trial in panel.trials}) > 2


def test_a_pipes_calculation_is_written_out(user):
    user.open("ring-main")
    trigger(user.window, "Pipe Calculation")
    user.click("AB")
    lines = user.panels["pipe_calculation"].view.toPlainText().splitlines()
    assert lines[0] == "Pipe AB: turbulent"
    assert float(lines[lines.index("Head loss") + 1]) == pytest.approx(70 - 25 - 31.29, abs=0.15)


def test_the_series_pump_is_built_from_the_catalogues_alone(user):
    window = user.window
    trigger(window, "US Units")
    user.press("R")
    user.click((-300, 0), (300, 0))
    user.press("U")
    user.click((-100, 0), (0, 0))
    user.choose("Type", "Fixed flow")
    user.type("Flow", "50")
    user.press("Esc")
    user.press("P")
    for run in ("R1", "J1"), ("J2", "R2"):
        user.click(*run)
        user.press("Esc")
    user.press("V")
    for reservoir, head in ("R1", "0"), ("R2", "30"):
        user.click(reservoir)
        user.type("Head", head)
    for pipe, length, end, elbow, count in (
        ("P1", "15", "Entrance, sharp", "45°", "2"),
        ("P2", "100", "Exit", "90°", "3"),
    ):
        user.click(pipe)
        user.type("Length", length)
        for name, choice in (
            ("Material", "Steel"),
            ("Range", "schedule 80"),
            ("Size", "1½ in"),
            ("Fittings", end),
        ):
            user.choose(name, choice)
        user.choose("Fittings", f"Elbow, {elbow}")
        user.type(f"Elbow, {elbow}", count)
    user.click("Pump1")
    assert user.read("Head added") == pytest.approx(62, rel=0.03)


def test_a_liquid_is_chosen_by_name_and_temperature(user):
    user.choose("Liquid", "Water")
    user.type("Temperature", "140 F")
    assert float(user.widget("Density").text()) == pytest.approx(983.2, abs=0.1)
    assert "runs from" in user.type("Temperature", "-40").reason.text()
    user.type("Density", "900")
    assert user.widget("Liquid").currentText() == "Typed values"


def test_the_users_own_catalogue_is_offered_for_a_pipe(user, tmp_path, monkeypatch):
    (tmp_path / "Yard.csv").write_text("size,diameter_mm,roughness_mm\nSmall,80,0.2\nLarge,240,0.2\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "Yard.csv"), ""))
    user.open("ring-main")

    def accept(dialog):
        user.qtbot.waitUntil(lambda: not dialog.is_busy, timeout=30_000)
        dialog.go.click()

    user.on_dialog(accept)
    trigger(user.window, "Pipe Catalogue")
    user.click("AB")
    user.choose("Material", "Yard")
    pipe = user.network.links["AB"]
    assert (pipe.size, pipe.diameter, pipe.roughness) == ("Large", 0.24, 6e-5)  # the typed roughness stays
    user.push("Use it")
    assert user.network.links["AB"].roughness == pytest.approx(2e-4)


def test_every_example_opens_solved_with_its_worksheet(user):
    for example in examples():
        user.window.file_menu.open_example(example)
        user.wait()
        assert not user.live.result.has_errors, example.name
        assert (user.presenter.preview is not None) == bool(example.method)
