"""What is changed most comes first, and the results are in sight on a laptop."""

from PySide6.QtWidgets import QLabel

from pipedesk.gui.inspector.panel import Inspector
from pipedesk.model.edits.properties import set_formula, set_setting
from pipedesk.model.elements import Selection


def test_the_results_of_the_project_and_of_each_kind_need_no_scrolling(user):
    user.window.resize(1366, 740)
    user.open("pumped-town")
    inspector, network = user.window.findChild(Inspector), user.network
    one_of_each = {type(each): each for each in (*network.nodes.values(), *network.links.values())}
    for selection in Selection(), *map(Selection.of, one_of_each.values()):
        user.document.select(selection)
        user.wait()
        results = [x for x in inspector.form.findChildren(QLabel) if x.accessibleName().endswith(" result")]
        assert results
        for result in results[:4]:
            assert result.mapTo(inspector, result.rect().bottomLeft()).y() < inspector.height()


def test_a_formulas_constant_is_under_more_fields_until_it_is_changed(user):
    def names():
        user.wait()
        return {entry.accessibleName() for entry in user.window.findChild(Inspector).form.entries}

    user.open("ring-main")
    user.document.apply(set_formula(user.network, "hazen-williams", 120.0))
    assert not {"Coefficient", "Flow exponent"} & names()
    user.push("More fields")
    assert {"Coefficient", "Flow exponent"} <= names()
    user.document.apply(set_setting(user.network, "options.hazen_williams.flow_exponent", 1.85, "Change"))
    user.push("Fewer fields")
    assert {"Coefficient", "Flow exponent"} & names() == {"Flow exponent"}
