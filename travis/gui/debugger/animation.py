"""A run as an animated picture of the map: GIF, WebP or PNG."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.core.numbers import pretty
from travis.gui import figures
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import Shown, State
from travis.gui.views.annotations import scene_of
from travis.solvers.trace.record import Record, Trace

FORMATS = {".gif": "GIF", ".webp": "WEBP", ".png": "PNG"}
MOST_FRAMES = 80
_LAST_FRAME_MS = 2500


def chosen_steps(records: Sequence[Record], most: int = MOST_FRAMES) -> list[Record]:
    """All steps of a short run. Of a long one, the first, the improvements and the last."""
    if len(records) <= most:
        return list(records)
    better = [after for before, after in pairwise(records[:-1]) if after.best != before.best]
    if len(better) > most - 2:
        better = [better[(k + 1) * len(better) // (most - 2) - 1] for k in range(most - 2)]
    return [records[0], *better, records[-1]]


def export(
    trace: Trace, path: Path, frame_ms: int = 400, size: figures.Size = (900, 600)
) -> Iterator[float]:
    """Draw the frames, yielding the share done, and then write the file.

    The last frame is the best plan.
    """
    from PIL import Image

    if (format := FORMATS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: the name must end in one of {', '.join(FORMATS)}")
    if not (records := list(trace.records)):
        raise InputError("the run has no steps yet")
    steps = chosen_steps(records)
    frames = []
    for record in steps:
        image = figures.render_image(
            *_picture(trace, record, len(steps) < len(records) or record is steps[-1], size)
        )
        frame = Image.frombytes(
            "RGB", size, bytes(image.constBits()), "raw", "BGRX", image.bytesPerLine()
        )
        frames.append(
            frame.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            if format == "GIF"
            else frame
        )
        yield len(frames) / len(steps)
    content = io.BytesIO()
    durations = [*[frame_ms] * (len(frames) - 1), _LAST_FRAME_MS]
    frames[0].save(
        content,
        format,
        save_all=True,
        append_images=frames[1:],
        duration=durations,
        loop=0,
        lossless=True,
    )
    write_atomically(path, content.getvalue())


def _picture(
    trace: Trace, record: Record, best: bool, size: figures.Size
) -> tuple[Any, figures.Size, str]:
    step = trace.step(record)
    task = trace.request.task
    plans = (step.best, step.current) if best else (step.current, step.best)
    plan = next(
        (plan for plan in plans if plan is not None), trace.problem.empty_plan(task.instance)
    )
    caption = f"{trace.request.solver} · iteration {record.iteration:,}"
    if record.best is not None:
        caption += f" · best {pretty(record.best)}"
    if best and plan != step.current:  # the move belongs to another plan than the one drawn
        step = replace(step, inserted=(), removed=(), moved=())
    else:
        caption += f"\n{step.sentence}"
    shown = Shown(State(task.instance, task.model, plan), step=step)
    return scene_of(adapter_for(trace.problem).charts[0], shown), size, caption
