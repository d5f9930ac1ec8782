"""One list tells all that is wrong, and nothing says that all is well beside it."""

from PySide6.QtTest import QTest

from pipedesk.files.outcomes import Opened
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Selection
from tests.support.build import junction, network, pipe, reservoir
from tests.support.user import LEFT, PLAIN

# Nothing flows, so each pressure is the reservoir's 50 m less the elevation.
HILL = network(
    reservoir("R", 50),
    junction("1", 0, 100, 0, elevation=35),
    junction("2", 0, 200, 0, elevation=45),
    pipe("P", "R", "1"),
    pipe("Q", "1", "2"),
)


def setting(user, path, value):
    user.document.apply(set_setting(user.network, path, value, "Change"))


def rows(user):
    user.wait()
    user.qtbot.waitUntil(lambda: user.window.context.verdict.is_current)
    problems = user.window.views.problems
    return [problems.item(number).text() for number in range(problems.count())]


def test_failures_are_listed_worst_first_before_warnings_and_lead_to_their_place(user):
    user.document.replace(Opened(HILL, ["A caution."]))
    setting(user, "criteria.min_pressure_head", 20.0)
    assert rows(user) == [
        "Low pressure at junction 2: 5.00 m, below the limit of 20.00 m. "
        "Try larger pipes on the way there, or more head.",
        "Low pressure at junction 1: 15.00 m, below the limit of 20.00 m.",
        "A caution.",
    ]
    assert user.window.views.status.outcome.text().endswith("with 2 failures and 1 warning")
    user.panels.show("problems")
    problems = user.window.views.problems
    QTest.mouseClick(problems.viewport(), LEFT, PLAIN, problems.visualItemRect(problems.item(1)).center())
    assert user.document.selection == Selection(nodes=frozenset("1"))


def test_no_problems_is_said_only_of_a_result_that_has_been_judged(user):
    user.document.replace(Opened(HILL))
    assert rows(user) == ["No problems. No criteria are set."]
    verdict, problems, seen = user.window.context.verdict, user.window.views.problems, set()
    verdict.changed.connect(lambda: seen.add((verdict.look.word, problems.item(0).text().split(".")[0])))
    setting(user, "criteria.min_pressure_head", 10.0)
    assert len(rows(user)) == 1
    assert ("Checking…", "Checking…") in seen
    assert not {("Checking…", "No problems"), ("1 failure", "No problems")} & seen
    setting(user, "criteria.min_pressure_head", 4.0)
    assert rows(user) == ["No problems. Meets all the criteria."]


def test_a_demand_that_is_not_met_is_told_once_and_is_an_error_once_there_are_criteria(user):
    user.document.replace(
        Opened(network(reservoir("R", 5), junction("J", 0.01, 100, 0), pipe("P", "R", "J")))
    )
    setting(user, "options.required_pressure_head", 20.0)
    setting(user, "options.pressure_driven", True)
    for limit, severity in (None, "warning"), (9.0, "error"):
        setting(user, "criteria.max_velocity", limit)
        (row,) = rows(user)
        assert row.startswith("Demand not met in full at junction J:")
        assert user.window.views.problems.problems[0].severity == severity
