"""The fonts of figures. The usual ones have twins of the same widths on every system."""

from PySide6.QtGui import QFont, QFontDatabase

from travis.core.errors import InputError

_SANS = ("Arial", "Helvetica", "Liberation Sans", "Arimo", "sans-serif")
_SERIF = ("Times New Roman", "Times", "Liberation Serif", "Tinos", "serif")
_MONO = ("Courier New", "Courier", "Liberation Mono", "Cousine", "monospace")
USUAL = (_SANS[0], _SANS[1], _SERIF[0], _MONO[0])
_HINTS = {
    _SANS[-1]: QFont.StyleHint.SansSerif,
    _SERIF[-1]: QFont.StyleHint.Serif,
    _MONO[-1]: QFont.StyleHint.TypeWriter,
}


def families(name: str) -> list[str]:
    """The font and its stand-ins, ending in a generic family of CSS."""
    wanted = name.strip().casefold()
    for twins in (_SANS, _SERIF, _MONO):
        for family in twins:
            if family.casefold() == wanted:
                return list(twins) if family == twins[-1] else list(dict.fromkeys((family, *twins)))
    for family in QFontDatabase.families():
        if family.casefold() == wanted:
            return [family, *_SANS]
    raise InputError(
        f"the font '{name}' is not installed; choose {', '.join(USUAL)} or an installed font"
    )


def font(name: str, pixels: int) -> QFont:
    """Unhinted, so that its widths hold at every scale."""
    *named, generic = families(name)
    made = QFont(named)
    made.setStyleHint(_HINTS[generic])
    made.setPixelSize(pixels)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return made


def css(name: str) -> str:
    """A value for `font-family`."""
    *named, generic = families(name)
    quoted = (family.replace("\\", "\\\\").replace("'", "\\'") for family in named)
    return ", ".join([*(f"'{family}'" for family in quoted), generic])
