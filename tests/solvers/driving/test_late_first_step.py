"""A search whose first step comes just after Stop is not taken for one that does not answer."""

import threading

import travis
from tests.support import EXAMPLE_2
from travis.solvers import catalogue
from travis.solvers.driving import search_thread
from travis.solvers.search import Request


def test_it_gets_the_patience_of_a_search_that_has_begun(monkeypatch):
    entered, may_step, ending, may_end = (threading.Event() for _ in range(4))

    def late(task, options, control):
        entered.set()
        may_step.wait(60)
        try:
            yield travis.Step(1, "Begin", travis.Outcome.BEST, best=travis.Plan(), best_value=0)
        finally:
            ending.set()
            may_end.wait(60)

    monkeypatch.setattr(catalogue, "_ENTRIES", list(catalogue._ENTRIES))
    monkeypatch.setattr(search_thread, "PATIENCE_SECONDS", 600)
    travis.register_solver("late", late, models=["svesp"])
    request = Request(travis.Task(EXAMPLE_2, "svesp"), "late")
    thread = search_thread.SearchThread(request, search_thread.Policy())
    try:
        thread.resume()
        assert entered.wait(60)
        thread.stop()
        assert thread.overdue
        may_step.set()
        assert ending.wait(60)
        assert not thread.overdue
    finally:
        may_step.set()
        may_end.set()
