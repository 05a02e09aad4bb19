"""A run as an animation."""

import pytest
from PIL import Image, ImageChops, ImageSequence
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.solvers import toy_method
from travis.core.errors import InputError
from travis.gui.debugger.animation import export, script
from travis.gui.debugger.animation.dialog import AnimationDialog
from travis.gui.debugger.animation.script import Script
from travis.solvers.protocol import Outcome
from travis.solvers.trace.recorder import record


def frames_of(path):
    with Image.open(path) as image:
        return [
            (frame.convert("RGB"), frame.info["duration"])
            for frame in ImageSequence.Iterator(image)
        ]


def test_the_dialog_writes_the_chosen_views_with_every_step_and_the_result(explained, tmp_path):
    explained.debugger.files.ask_animation(explained.solve(iterations=2).trace)
    dialog = explained.findChild(AnimationDialog)
    for name in ("map", "pseudocode", "map"):
        explained.qtbot.keyClicks(dialog.views[name], " ")
        assert dialog.save.isEnabled() == bool(dialog.script.views)
    assert (dialog.script.views, dialog.extent.text()) == (("map", "pseudocode"), "4 frames.")

    def answer():
        asking = QApplication.activeModalWidget()
        asking.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "run.gif"))
        asking.accept()

    QTimer.singleShot(0, answer)
    explained.press(dialog.save)
    explained.idle()
    frames = frames_of(tmp_path / "run.gif")
    assert len(frames) == 4
    assert min(duration for _, duration in frames) >= 1500
    (start, _), (step, _) = frames[:2]
    width, height = start.size
    above = height - export.CAPTION_HEIGHT
    for part in (
        (0, 60, width // 2, above),
        (width // 2, 0, width, above),
        (0, above, width, height),
    ):
        assert ImageChops.difference(start.crop(part), step.crop(part)).getbbox()


@pytest.mark.parametrize("ending", [".webp", ".png"])
def test_the_other_formats_hold_the_same_frames(explained, tmp_path, ending):
    trace = record(toy_method.request(iterations=1))
    list(export.export(trace, tmp_path / f"run{ending}", Script(("tree",), seconds=0.5)))
    assert [duration for _, duration in frames_of(tmp_path / f"run{ending}")] == [500, 500, 3000]


def test_every_step_has_its_sentence_and_a_long_run_needs_a_choice(explained, monkeypatch):
    trace = record(toy_method.request(iterations=60))
    truth = toy_method.truth(iterations=60)
    said = [script.frame_at(trace, cue, Script()).sentence for cue in script.cues(trace, Script())]
    assert said[:-1] == [step.sentence for step in truth]
    monkeypatch.setattr(script, "MOST_FRAMES", 20)
    with pytest.raises(InputError, match="end at iteration 19;"):
        script.cues(trace, Script())
    better = [step.iteration for step in truth if step.outcome is Outcome.BEST]
    listed = script.cues(trace, Script(improvements_only=True))
    assert [cue.record.iteration for cue in listed] == [0, *better, 60]
