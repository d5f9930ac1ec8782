import threading

import pytest
from PySide6.QtCore import QObject

from pipedesk.gui.state.background_task import Task
from pipedesk.model.errors import BadValue


@pytest.fixture
def make(app):
    owner = QObject()

    def task_and_news(trailing=False):
        task, news = Task("test", owner, trailing=trailing), []
        task.finished.connect(news.append)
        task.failed.connect(news.append)
        return task, news

    yield task_and_news
    for task in owner.findChildren(Task):
        task.stop()


def hold(task):
    """Starts a job, which goes on when the event that this returns is set."""
    has_begun, may_end = threading.Event(), threading.Event()
    task.start(lambda _: (has_begun.set(), may_end.wait(10), "first")[-1])
    assert has_begun.wait(10)
    return may_end


@pytest.mark.parametrize(("trailing", "heard"), [(False, ["third"]), (True, ["first", "third"])])
def test_only_a_trailing_task_delivers_what_was_overtaken(make, qtbot, trailing, heard):
    task, news = make(trailing)
    may_end = hold(task)
    task.start(lambda _: "second")
    task.start(lambda _: "third")
    may_end.set()
    qtbot.waitUntil(lambda: not task.is_running)
    assert news == heard


def test_a_cancelled_job_is_never_heard(make, qtbot):
    task, news = make(trailing=True)
    may_end = hold(task)
    task.cancel()
    task.start(lambda _: "next")
    may_end.set()
    qtbot.waitUntil(lambda: not task.is_running)
    assert news == ["next"]


def test_a_refusal_is_told_in_its_own_words_and_a_fault_as_ours(make, qtbot):
    def refuse(_):
        raise BadValue("Too wide.")

    task, news = make()
    for job in refuse, lambda _: 1 / 0:
        task.start(job)
        qtbot.waitUntil(lambda: not task.is_running)
    assert news[0] == "Too wide."
    assert "fault of PipeDesk’s own" in news[1] and "ZeroDivisionError" in news[1]


def test_stopping_ends_an_endless_job_at_its_checkpoint(make):
    def endless(checkpoint):
        has_begun.set()
        while True:
            checkpoint()

    (task, _), has_begun = make(trailing=True), threading.Event()
    task.start(endless)
    assert has_begun.wait(10)
    task.stop()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("pipedesk-test")]
