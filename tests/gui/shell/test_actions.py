from collections import Counter

import pytest
from PySide6.QtWidgets import QMenu

from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.menu_layout import matching
from pipedesk.model.elements import Selection


def test_every_action_is_in_a_menu(user):
    actions = user.window.context.actions
    in_menus = {each for menu in user.window.findChildren(QMenu) for each in menu.actions()}
    placed = in_menus | set(user.window.menuBar().actions())
    assert [key for key, action in actions.by_id.items() if action not in placed] == [
        "menu.tools"
    ]  # on the strip


def test_no_two_actions_share_a_key(user):
    actions = user.window.context.actions.by_id.values()
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []


def test_an_action_says_when_it_is_enabled(user):
    delete = user.window.context.actions["edit.delete"]
    user.open("ring-main")
    assert not delete.isEnabled()
    user.document.select(Selection(links=frozenset(["AB"])))
    assert delete.isEnabled()


def test_an_id_is_given_once(user):
    with pytest.raises(KeyError, match=r"file\.new"):
        user.window.context.actions.add(Action("file.new", "Another", print))


def test_a_layout_takes_each_id_once_and_refuses_a_slip():
    assert matching("b.2 | b.* a", ["a", "b.1", "b.2"]) == ["b.2", "|", "b.1", "a"]
    with pytest.raises(KeyError):
        matching("c.*", ["a"])
