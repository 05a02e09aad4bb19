"""The command that starts a program, as a user typed it."""

import os
import shlex
import shutil
import textwrap
from pathlib import Path
from typing import NamedTuple

from travis.core.errors import InputError

_LONGEST_TITLE = 60


class Command(NamedTuple):
    """`text` is split into words as a shell would, but no shell runs it. It runs in `folder`."""

    text: str
    folder: str

    def words(self) -> list[str]:
        """The program's full path, and its arguments. Raises `InputError` if it cannot be run."""
        program, *arguments = self._split()
        return [self._located(program), *arguments]

    def files(self) -> list[Path]:
        """The program, and those of its arguments that are files, such as a script."""
        paths = (Path(self.folder, word) for word in self.words())
        return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113 (it never raises)

    @property
    def title(self) -> str:
        """The command in short, without absolute folders: 'python3 greedy.py'."""
        words = (Path(word).name if Path(word).is_absolute() else word for word in self._split())
        return textwrap.shorten(" ".join(words), _LONGEST_TITLE, placeholder=" …")

    def _split(self) -> list[str]:
        # On Windows a backslash parts folders, and escapes nothing.
        text = self.text.replace("\\", "\\\\") if os.name == "nt" else self.text
        try:
            words = shlex.split(text)
        except ValueError as error:
            raise InputError(f"the command {self.text} cannot be read: {error}".strip()) from None
        if not words or not words[0]:
            raise InputError("the command is empty; give a program, such as 'python3 mine.py'")
        if "\0" in text:
            raise InputError("the command holds a NUL character")
        return [os.path.expanduser(word) for word in words]  # noqa: PTH111 (a word is no path)

    def _located(self, program: str) -> str:
        here = Path(self.folder, program).absolute()
        has_folder = Path(program).name != program
        if found := shutil.which(here if has_folder else program):
            return str(Path(found).absolute())
        if not os.path.isfile(here):  # noqa: PTH113
            where = f"in {self.folder}" if has_folder else "on the PATH"
            where = "" if Path(program).is_absolute() else f" {where}"
            raise InputError(f"the program '{program}' was not found{where}")
        if shutil.which(here):
            raise InputError(f"the program '{program}' is not on the PATH; write ./{program}")
        raise InputError(
            f"'{program}' is not executable; name what runs it, as in 'python3 {program}'"
        )
