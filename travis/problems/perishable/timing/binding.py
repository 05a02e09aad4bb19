"""What fixes each end of the start window: a chain of constraints without slack, put in words."""

from collections import defaultdict, deque
from typing import NamedTuple

from travis.core.numbers import TOLERANCE, Number
from travis.problems.perishable.timing.differences import ORIGIN
from travis.problems.perishable.timing.network import Constraint, Network
from travis.problems.perishable.timing.outline import Outline, Times
from travis.problems.speech import Speech


class Binding(NamedTuple):
    """`rule` is start, model, release, line-hours, plant, shift, window, lifespan or makespan.

    It is broken if the plan has no feasible timing to speak of. Tours count from 1, and customer 0
    is the plant.
    """

    rule: str
    customer: int | None
    tour: int | None
    words: str


_NO_TIMING = Binding("broken", None, None, "no timing keeps every order fresh")


def bindings(network: Network, earliest: Times, latest: Times) -> tuple[Binding, Binding]:
    before = _chain(network, earliest, forward=False)
    after = _chain(network, latest, forward=True)
    return (
        _early_end(network.outline, before) if before else _NO_TIMING,
        _late_end(network, after[-1]) if after else _NO_TIMING,
    )


def _speech(outline: Outline) -> Speech:
    return Speech.for_messages(outline.instance)


def _early_end(outline: Outline, chain: list[Constraint]) -> Binding:
    *links, anchor = chain
    early = _anchor(outline, anchor)
    if expiring := [link.subject for link in links if link.rule == "lifespan"]:
        rank = expiring[-1]
        customer = outline.orders[rank]
        order = _speech(outline).goods(customer)
        words = f"{order} would expire if made earlier, since {early.words}"
        return Binding("lifespan", customer, outline.tour[rank] + 1, words)
    return early


def _chain(network: Network, times: Times, forward: bool) -> list[Constraint]:
    """The fewest constraints without slack that tie the start of production to time 0.

    There may be none in a plan whose orders no timing keeps fresh.
    """
    events = network.events(times)
    taut: dict[int, list[tuple[int, Constraint]]] = defaultdict(list)
    for constraint in network.constraints:
        earlier, later, least = constraint.gap
        if events[later] - events[earlier] <= least + TOLERANCE:
            here, there = (earlier, later) if forward else (later, earlier)
            taut[here].append((there, constraint))
    starts = [end - time for end, time in zip(times.ends, network.outline.durations, strict=True)]
    first = network.ends[starts.index(min(starts))]
    via: dict[int, tuple[int, Constraint] | None] = {first: None}
    queue = deque([first])
    while queue and ORIGIN not in via:
        here = queue.popleft()
        for there, constraint in taut[here]:
            if there not in via:
                via[there] = here, constraint
                queue.append(there)
    chain = []
    link = via.get(ORIGIN)
    while link is not None:
        chain.append(link[1])
        link = via[link[0]]
    return chain[::-1]


def _anchor(outline: Outline, anchor: Constraint) -> Binding:
    _, rule, subject = anchor
    if rule == "ready":
        return _ready(outline, subject)
    if rule == "opens":
        return _opens(outline, subject)
    if rule == "floor":
        return _window_opens(outline, outline.orders[subject])
    return _window_opens(outline, outline.plan.tours[subject].customers[-1])


def _ready(outline: Outline, rank: int) -> Binding:
    customer = outline.orders[rank]
    tour = outline.tour[rank] + 1
    line = outline.plan.line_of(customer)
    opens = outline.instance.line(line).opens
    release = outline.instance.sites[customer].release
    speech = _speech(outline)
    if release > opens:
        words = f"{speech.goods(customer)} is released at {speech.moment(release)}"
        return Binding("release", customer, tour, words)
    if opens:
        words = f"{speech.numbered_line(line)} opens at {speech.moment(opens)}"
        return Binding("line-hours", customer, tour, words)
    zero = "midnight" if speech.clock else "time 0"
    return Binding("start", None, None, f"nothing is made before {zero}")


def _opens(outline: Outline, index: int) -> Binding:
    tour = outline.rounds[index]
    speech = _speech(outline)
    opens = speech.moment(tour.opens)
    if tour.opens > outline.instance.sites[0].opens:
        words = f"the shift of {speech.vehicle(tour.vehicle)} starts at {opens}"
        return Binding("shift", None, index + 1, words)
    return Binding("plant", 0, index + 1, f"{speech.plant()} opens at {opens}")


def _window_opens(outline: Outline, customer: int) -> Binding:
    """The last window on the way to this customer that the vehicle would wait for."""
    index = outline.tour[outline.rank[customer]]
    stops = outline.plan.tours[index].customers
    sites = outline.instance.sites
    waited_for = (
        i
        for i in reversed(stops[: stops.index(customer) + 1])
        if outline.floors[outline.rank[i]] == sites[i].opens
    )
    first = next(waited_for, None)
    if first is None:
        return _opens(outline, index)
    speech = _speech(outline)
    words = f"the window of {speech.customer(first)} opens at {speech.moment(sites[first].opens)}"
    return Binding("window", first, index + 1, words)


def _late_end(network: Network, anchor: Constraint) -> Binding:
    outline = network.outline
    gap, rule, subject = anchor
    if rule == "model":
        return Binding("model", None, None, "production starts at time 0 in this model")
    if rule == "back":
        return _back(outline, subject, -gap.least)
    customer = outline.orders[subject]
    tour = outline.tour[subject] + 1
    speech = _speech(outline)
    if rule == "line-hours":
        line = outline.plan.line_of(customer)
        closes = outline.instance.line(line).closes
        words = f"{speech.numbered_line(line)} closes at {speech.moment(closes)}"
        return Binding("line-hours", customer, tour, words)
    closes = outline.instance.sites[customer].closes
    words = f"the window of {speech.customer(customer)} closes at {speech.moment(closes)}"
    return Binding("window", customer, tour, words)


def _back(outline: Outline, index: int, limit: Number) -> Binding:
    tour = outline.rounds[index]
    speech = _speech(outline)
    closes = speech.moment(tour.closes)
    if limit < tour.closes:
        words = f"tour {index + 1} must be back by the makespan of {speech.moment(limit)}"
        return Binding("makespan", None, index + 1, words)
    if tour.closes < outline.instance.closing_time:
        words = f"the shift of {speech.vehicle(tour.vehicle)} ends at {closes}"
        return Binding("shift", None, index + 1, words)
    return Binding("plant", 0, index + 1, f"{speech.plant()} closes at {closes}")
