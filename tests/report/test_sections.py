"""What a report says."""

import math
import re

import numpy as np
import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.bundled import examples
from pipedesk.design.fire_flow import fire_flows
from pipedesk.model.elements import Fitting
from pipedesk.model.friction_factor import TURBULENT_LAWS
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.project import Loop, PipeSize, Times
from pipedesk.model.settings.report_options import SECTION_TITLES, ReportOptions
from pipedesk.model.settings.scenarios import Scenario
from pipedesk.report.content import Picture
from pipedesk.report.describe import describe
from pipedesk.report.paging.page_layout import paginate
from pipedesk.report.paint_devices import as_image
from pipedesk.report.sections.basis import FRICTION_FORMULAS
from pipedesk.report.subject import Order, solved
from tests.support.build import SAMPLES, example, junction, network, pipe, pump, reservoir
from tests.support.reports import Html, column, export, pdf_pages, tables, with_settings

CATALOGUE = tuple(
    PipeSize(material="PE", size=f"{mm}", diameter=mm / 1000, cost=cost)
    for mm, cost in ((100, 20.0), (200, 55.0), (300, 90.0))
)


def main_to(demand=0.03, **settings):
    net = network(
        reservoir("R", 50.0), junction("J", demand, x=100.0), pipe("P", "R", "J"), headloss="hazen-williams"
    )
    return with_settings(net, **settings)


def flow_for(loss, diameter=0.2):
    """By Hazen-Williams, in the kilometre of `main_to`."""
    return 100 * (loss * diameter**4.871 / 10666.72) ** (1 / 1.852)


@pytest.mark.parametrize(("least", "headline"), [(None, "Solved No design"), (39.9, "Pass"), (40.1, "Fail")])
def test_the_first_page_leads_with_the_verdict(tmp_path, least, headline):
    net = main_to(flow_for(10), criteria=Criteria(min_pressure_head=least))
    pages = pdf_pages(export(net, tmp_path / "r.pdf"))
    assert f"Revision {headline}" in pages[0] and "Least pressure 40.00 m Junction J" in pages[0]
    assert ("* 40.00" in " ".join(pages)) == (headline == "Fail")


def test_no_solution_is_said_on_every_page_whatever_the_sections(tmp_path):
    net = pipedesk.load(SAMPLES / "awkward" / "demand-behind-a-closed-pipe.inp")
    first, *rest = pdf_pages(export(net, tmp_path / "r.pdf", "--sections", "basis,drawing,results", status=1))
    assert "No solution" in first and rest and all("NO SOLUTION" in page for page in rest)
    assert ["Outcome", "No solution"] in tables(export(net, tmp_path / "r.csv", status=1))["Report"]


def test_sections_with_nothing_to_say_are_left_out():
    titles = [section.title for section in describe(solved(Order(main_to(), ReportOptions()))).sections]
    assert not re.search("Pumps|Profiles|run|Scenarios", " ".join(titles)) and "5 Results" in titles


def test_a_result_of_another_network_is_not_used():
    subject = solved(Order(main_to(flow_for(20)), ReportOptions()), known=pipedesk.solve(main_to(0.001)))
    assert subject.result.to_dict()["nodes"]["J"]["head"] == pytest.approx([30])


def test_a_run_gives_its_chosen_time_and_its_extremes(tmp_path):
    net = with_settings(example("pumped-town"), criteria=Criteria(min_pressure_head=26.0))
    data = pipedesk.solve(net).to_dict()
    found = tables(export(net, tmp_path / "r.csv", "--time", "7:30", "--with", "every-time"))
    heads = data["nodes"]["E"]["pressure_head"]
    at_the_time = column(found["Node results at 7:30"], "Pressure head m")["E"]
    assert float(at_the_time) == pytest.approx(heads[data["times"].index(27_000)])
    assert float(column(found["Node extremes"], "Least pressure m")["E"]) == pytest.approx(min(heads))
    assert column(found["Node extremes"], "Outside the criteria")["E"] == "Least pressure"
    rows = [row for row in found["Node results at every time"] if row[1] == "E"]
    assert [float(row[5]) for row in rows] == pytest.approx(heads)
    assert [bool(row[-1]) for row in rows] == [head < 26 for head in heads]


def test_a_peak_between_the_reported_times_is_not_missed(tmp_path):
    net = main_to(
        flow_for(35),
        criteria=Criteria(min_pressure_head=20.0),
        patterns={"Day": Pattern(multipliers=(0.1, 1.0, 0.1))},
        times=Times(duration=7200, report_step=7200),
    )
    net = Network({**net.nodes, "J": replace(net.nodes["J"], pattern="Day")}, net.links, net.settings)
    found = tables(export(net, tmp_path / "r.html"))
    assert column(found["Extremes"], "Value")["Least pressure"] == "15.00"
    assert column(found["Criteria not met"], "Worst")["Junction J"] == "15.00"
    assert column(found["Node extremes"], "Least pressure m")["J"] == "* 15.00"


def test_the_bill_of_quantities(tmp_path):
    bend = Fitting(name="Bend", count=3, minor_loss=0.3)
    net = network(
        reservoir("R", 50.0),
        *(junction(key, 0.001, x=100.0 * n) for n, key in enumerate("ABC", 1)),
        pipe("1", "R", "A", material="PE", size="200", length=120.0, fittings=(bend,)),
        pipe("2", "A", "B", material="PE", size="200", length=80.0, fittings=(replace(bend, count=1),)),
        pipe("3", "B", "C", material="Steel", length=10.0),
    )
    found = tables(export(with_settings(net, catalogue=CATALOGUE), tmp_path / "r.xlsx"))
    bill = found["Pipes by material and size"]
    assert column(bill, "Length m") == {"PE": 200, "Steel": 10, "Total": 210}
    assert column(bill, "Cost") == {"PE": 11_000, "Steel": None, "Total": 11_000}
    assert "leaves out the sizes that have no rate" in dict(found["Report"])["Pipes by material and size"]
    assert found["Fittings and plant"][1:] == [["Bend", "PE 200", 4]]


def test_a_pumps_duty_and_a_profile(tmp_path):
    net = network(
        reservoir("R", 10.0),
        junction("A", x=50.0),
        junction("B", 0.02, x=100.0, elevation=5.0),
        pump("U", "R", "A", quadratic=(-10_000.0, 0.0, 40.0)),
        pipe("P", "A", "B"),
    )
    found = tables(
        export(with_settings(net, profiles=(Loop(start="R", links=("U", "P")),)), tmp_path / "r.xlsx")
    )
    assert column(found["Pump duties"], "Head m")["U"] == pytest.approx(36)
    assert column(found["Pump duties"], "Shaft power kW")["U"] == pytest.approx(
        0.9982 * 9.80665 * 0.72 / 0.75
    )
    assert column(found["Levels from R to B"], "Distance m") == {"R": 0, "A": 0, "B": 1000}
    assert column(found["Levels from R to B"], "Head m")["A"] == pytest.approx(46)


def test_scenarios_fire_flow_and_sizing(tmp_path):
    peak = Scenario(name="Peak", nodes={"J": {"demand": flow_for(35)}})
    net = main_to(
        flow_for(1), criteria=Criteria(min_pressure_head=20.0), catalogue=CATALOGUE, scenarios=(peak,)
    )
    found = tables(export(net, tmp_path / "r.xlsx", "--with", "fire-flow,sizing"))
    assert column(found["Scenarios compared"], "Least pressure m") == pytest.approx({"Base": 49, "Peak": 15})
    spare = 1000 * (flow_for(30) - flow_for(1))
    assert column(found["Fire flow down to 20 m"], "Available flow L/s")["J"] == pytest.approx(
        spare, abs=0.01
    )
    assert flow_for(30, 0.1) > flow_for(1) and column(found["Least-cost sizes"], "Cost")["P"] == 20_000
    cover = dict(found["Report"])
    assert cover["Outcome"] == "Pass" and "Of the other scenarios, “Peak” fails." in cover["Detail"]
    first = pdf_pages(export(net, tmp_path / "r.pdf", "--scenario", "peak"))[0]
    assert "scenario Peak" in first and "Fails at 1 junction" in first


def test_a_study_at_hand_is_used_only_if_it_is_of_this_network():
    net, options = main_to(criteria=Criteria(min_pressure_head=20.0)), ReportOptions(sections=("fire-flow",))

    def title(studied):
        order = Order(with_settings(net, report=options), options, studies=[fire_flows(studied, 14.0)])
        return next(describe(solved(order)).tables()).title

    assert title(net) == "Fire flow down to 14 m"
    assert title(main_to(0.001, criteria=net.settings.criteria)) == "Fire flow down to 20 m"


def test_the_worksheet_is_there_only_if_wanted(tmp_path):
    net = example("two-loops-by-hand")
    assert "Iteration 1" not in " ".join(pdf_pages(export(net, tmp_path / "r.pdf")))
    text = " ".join(pdf_pages(export(net, tmp_path / "r.pdf", "--method", "hardy-cross")))
    assert "Hardy Cross" in text and "Iteration 1. Loop" in text


@pytest.mark.parametrize("law", FRICTION_FORMULAS)
def test_the_printed_friction_formula_is_the_one_that_is_used(law):
    f = float(TURBULENT_LAWS[law](np.array([5e4]), np.array([1e-3]))[0][0])
    text = FRICTION_FORMULAS[law].replace(" log₁₀", "*log").replace("−", "-").replace("^", "**")
    left, right = (
        text.replace("3.7 D", "3.7*D").replace("Re √f", "Re*√f").replace("√f", "f**0.5").split(" = ")
    )
    values = {"f": f, "k": 1e-3, "D": 1.0, "Re": 5e4, "log": math.log10}
    assert eval(left, values) == pytest.approx(eval(right, values), rel=1e-9)


def awkward_networks():
    yield pytest.param(Network(), id="empty")
    yield pytest.param(network(junction("J")), id="one-node")
    yield from (pytest.param(each.path, id=each.name) for each in examples())
    yield from (pytest.param(path, id=path.stem) for path in sorted((SAMPLES / "awkward").glob("*.inp")))


@pytest.mark.parametrize("source", list(awkward_networks()))
def test_any_network_can_be_reported(qapp, source):
    net = source if isinstance(source, Network) else pipedesk.load(source)
    options = ReportOptions(sections=tuple(SECTION_TITLES.keys() - {"sizing", "every-time", "fire-flow"}))
    report = describe(solved(Order(net, options)))
    assert paginate(report)
    for table in report.tables():
        assert {len(each.cells) for each in table.columns} == {table.length}
        assert not {"nan", "inf", "None"} & {cell for each in table.columns for cell in each.cells}
    for block in (block for section in report.sections for block in section.blocks):
        if isinstance(block, Picture):
            assert not as_image(block, 0.3).allGray()


@pytest.mark.parametrize(
    ("name", "method"), [("two-loops-by-hand", "hardy-cross"), ("pumped-town", "gradient")]
)
def test_a_report_names_the_method_that_gave_its_numbers(tmp_path, name, method):
    """Hardy Cross cannot follow a run."""
    net = example(name)
    path = export(net, tmp_path / "out.html", "--sections", "basis,convergence", "--method", "hardy-cross")
    text = Html(path).text
    assert ("by the gradient method" in text) == (method == "gradient")
    assert ("by the Hardy Cross method" in text) == (method == "hardy-cross")
    assert f" {pipedesk.solve(net, method).iterations} iterations" in text
