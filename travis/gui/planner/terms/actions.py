"""The Day menu's commands for planning the day and setting its terms."""

from functools import partial

from travis.gui.adapters.perishable import edits
from travis.gui.adapters.perishable import terms as on_state
from travis.gui.planner.host import Host
from travis.planner import terms
from travis.problems.perishable import aim


def plan(host: Host) -> None:
    """Where serving has a price and no prize, the aim keeps the plan from being empty."""
    document = host.document
    state = document.shown.state
    instance = state.instance
    if instance.maximises and aim.has_costs(instance) and not instance.has_prizes:
        label = "Serve the most, then spend least"
        document.apply(label, edits.with_instance(state, aim.serving_most(instance)))
    search(host)


def search(host: Host) -> None:
    """By the strongest method, whichever was chosen for research."""
    host.debugger.choose("auto")
    host.debugger.run()


def add_order(host: Host) -> None:
    from travis.gui.planner.terms.order_form import ask_order

    document = host.document
    if (site := ask_order(host.window, document.state.instance)) is None:
        return
    state = document.shown.state  # a run may have gone on behind the form
    if document.attempt(
        "Add an order", lambda: edits.with_instance(state, terms.with_order(state.instance, site))
    ):
        document.select({document.state.instance.n})


def set_terms(host: Host) -> None:
    from travis.gui.planner.terms.terms_dialog import TermsDialog

    dialog = TermsDialog(host.window, host.document)
    dialog.applied.connect(partial(_plan_again, host))
    dialog.open()


def _plan_again(host: Host) -> None:
    """Under new terms, unless the plan holds handwork, a long run's result or a past."""
    state = host.document.state
    is_guarded = state.by_hand or state.costly or state.now is not None
    if state.plan and state.plan.tours and not is_guarded:
        search(host)


def hold_back(host: Host) -> None:
    document = host.document
    if chosen := document.selection - {0}:
        document.attempt("Hold back", lambda: on_state.held_back(document.shown.state, chosen))
    else:
        document.refused.emit("select a customer first")


def release_all(host: Host) -> None:
    document = host.document
    if document.state.instance.terms.held:
        document.attempt("Release all", lambda: on_state.released(document.shown.state))
    else:
        document.refused.emit("no order is held back")


def split_loads(host: Host) -> None:
    document = host.document
    if terms.oversized(document.state.instance):
        document.attempt("Split into loads", lambda: on_state.split(document.shown.state))
    else:
        document.refused.emit("every order fits into a vehicle")
