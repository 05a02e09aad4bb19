"""The driver's states, and the events that lead from one to another."""

from enum import Enum, auto


class DriverState(Enum):
    IDLE = auto()  # no run is shown
    RUNNING = auto()  # a search goes at full speed
    PAUSED = auto()  # a search waits, or does the single steps that the user asks for
    PLAYING = auto()  # a timer steps through a paused search's record, and then the search itself
    STOPPING = auto()  # a search has yet to answer Stop
    CHECKING = auto()  # a search is over, and its large plan is checked in the background
    ENDED = auto()  # a run that is over is shown
    PLAYING_BACK = auto()  # a timer steps through the record of a run that is over

    @property
    def playing(self) -> bool:
        return self in (DriverState.PLAYING, DriverState.PLAYING_BACK)

    @property
    def follows_best(self) -> bool:
        """Whether the run's end shows its best plan, as single moves are not to be seen."""
        return self in (DriverState.RUNNING, DriverState.STOPPING, DriverState.CHECKING)


class Event(Enum):
    # The user's commands.
    START = auto()  # a new run, which begins paused
    RESUME = auto()
    HOLD = auto()  # pause whatever moves
    PLAY = auto()
    STOP = auto()
    WATCH = auto()  # a run that is over
    LEAVE = auto()
    # News of the search.
    BREAKPOINT = auto()
    CHECK = auto()
    FINISH = auto()


_WITH_A_SEARCH = {
    Event.CHECK: DriverState.CHECKING,
    Event.FINISH: DriverState.ENDED,
    Event.LEAVE: DriverState.IDLE,
}

TRANSITIONS: dict[DriverState, dict[Event, DriverState]] = {
    DriverState.IDLE: {
        Event.START: DriverState.PAUSED,
        Event.WATCH: DriverState.ENDED,
    },
    DriverState.RUNNING: {
        **_WITH_A_SEARCH,
        Event.HOLD: DriverState.PAUSED,
        Event.BREAKPOINT: DriverState.PAUSED,
        Event.STOP: DriverState.STOPPING,
    },
    DriverState.PAUSED: {
        **_WITH_A_SEARCH,
        Event.RESUME: DriverState.RUNNING,
        Event.PLAY: DriverState.PLAYING,
        Event.STOP: DriverState.STOPPING,
    },
    DriverState.PLAYING: {
        **_WITH_A_SEARCH,
        Event.HOLD: DriverState.PAUSED,
        Event.BREAKPOINT: DriverState.PAUSED,
        Event.STOP: DriverState.STOPPING,
    },
    DriverState.STOPPING: _WITH_A_SEARCH,
    DriverState.CHECKING: {
        Event.FINISH: DriverState.ENDED,
        Event.LEAVE: DriverState.IDLE,
    },
    DriverState.ENDED: {
        Event.START: DriverState.PAUSED,
        Event.PLAY: DriverState.PLAYING_BACK,
        Event.LEAVE: DriverState.IDLE,
    },
    DriverState.PLAYING_BACK: {
        Event.HOLD: DriverState.ENDED,
        Event.BREAKPOINT: DriverState.ENDED,
        Event.STOP: DriverState.ENDED,
        Event.WATCH: DriverState.ENDED,
        Event.LEAVE: DriverState.IDLE,
    },
}


def after(state: DriverState, event: Event) -> DriverState:
    """The state that the event leads to. An event that is not listed changes nothing."""
    return TRANSITIONS[state].get(event, state)
