"""The phases of a search on a thread, and the events that lead from one to another."""

from enum import Enum, auto


class Phase(Enum):
    RUNNING = auto()  # at full speed
    STEPPING = auto()  # doing single steps that were asked for
    PAUSING = auto()  # nothing is asked for, but the thread has work in hand
    PAUSED = auto()  # the thread waits, and its latest step is recorded
    STOPPING = auto()  # it is to end with its best plan
    CANCELLING = auto()  # it is to end, and nobody wants its plan
    OVER = auto()


class Event(Enum):
    # The caller's orders.
    RESUME = auto()
    PAUSE = auto()
    STEP = auto()
    STOP = auto()
    CANCEL = auto()
    # The thread's reports.
    STEPS_DONE = auto()
    BREAKPOINT = auto()
    AT_REST = auto()
    ENDED = auto()


_FROM_ANY_OPEN_PHASE = {
    Event.RESUME: Phase.RUNNING,
    Event.STEP: Phase.STEPPING,
    Event.STOP: Phase.STOPPING,
    Event.CANCEL: Phase.CANCELLING,
    Event.ENDED: Phase.OVER,
}

TRANSITIONS: dict[Phase, dict[Event, Phase]] = {
    Phase.RUNNING: {
        **_FROM_ANY_OPEN_PHASE,
        Event.PAUSE: Phase.PAUSING,
        Event.BREAKPOINT: Phase.PAUSING,
    },
    Phase.STEPPING: {
        **_FROM_ANY_OPEN_PHASE,
        Event.PAUSE: Phase.PAUSING,
        Event.STEPS_DONE: Phase.PAUSING,
    },
    Phase.PAUSING: {**_FROM_ANY_OPEN_PHASE, Event.AT_REST: Phase.PAUSED},
    Phase.PAUSED: _FROM_ANY_OPEN_PHASE,
    Phase.STOPPING: {Event.CANCEL: Phase.CANCELLING, Event.ENDED: Phase.OVER},
    Phase.CANCELLING: {Event.ENDED: Phase.OVER},
    Phase.OVER: {},
}


def after(phase: Phase, event: Event) -> Phase:
    """The phase that the event leads to. An event that is not listed changes nothing."""
    return TRANSITIONS[phase].get(event, phase)
