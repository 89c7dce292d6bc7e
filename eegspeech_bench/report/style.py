"""One look for every figure, labels in any script, and safe file names."""

import hashlib
import re
import sys
import textwrap
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib as mpl
import matplotlib.style
from matplotlib import font_manager, ft2font
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

from eegspeech_bench.errors import notice
from eegspeech_bench.files import replacing

#: Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
# Ships with Matplotlib, and covers Latin, Greek, Cyrillic, Arabic, Hebrew and the IPA.
_FONT = "DejaVu Sans"
# The same font with few glyphs, since each PDF parses the whole of every font that it uses. From
# pyftsubset DejaVuSans.ttf --unicodes=20-7e,2026,2212 --glyph-names --name-IDs='*'
#     --notdef-outline --drop-tables+=MATH,FFTM --layout-scripts=DFLT,latn.dflt
_SMALL_FONT = Path(__file__).with_name("fonts") / "DejaVuSans-ASCII.ttf"
_IN_SMALL_FONT = re.compile("[\n -~\N{HORIZONTAL ELLIPSIS}\N{MINUS SIGN}]*")
_SETTINGS = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "figure.dpi": 130,
    "figure.titlesize": 10,
    "font.family": [_FONT],
    "font.size": 9,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "savefig.dpi": "figure",
}
_LONGEST_STEM = 100
_TITLE_CHARACTERS_PER_INCH = 12
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


@contextmanager
def figure_style() -> Iterator[None]:
    """Draw and save inside this block; the user's own settings return after it.

    Make figures with ``matplotlib.figure.Figure``, which needs no screen and no closing.
    """
    with mpl.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # Fallback fonts are chosen on saving, and `label` reports what no font can show.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def label(text: object) -> str:
    r"""Return ``text`` so that a figure shows it as it is written.

    Matplotlib shapes and orders right-to-left scripts itself. A character that no installed
    font has is spelled as its code, so that two labels never look the same.

    >>> print(label("cost in $"))
    cost in \$
    """
    shown = "".join(map(_drawable, str(text))).replace("$", r"\$")
    # A legend hides labels that start with an underscore.
    return f"\N{ZERO WIDTH SPACE}{shown}" if shown.startswith("_") else shown


def short_labels(names: Iterable[object], longest: int = 56) -> list[str]:
    """Return labels on one line each, cut in the middle where a name is too long.

    >>> short_labels(["short", "a very long name, version 2"], 16)
    ['short', 'a very l…rsion 2']
    """
    head, tail = longest // 2, (longest - 1) // 2
    lines = (" ".join(str(name).split()) for name in names)
    return [label(n if len(n) <= longest else f"{n[:head]}…{n[-tail:]}") for n in lines]


def heading(figure: Figure, *lines: str) -> None:
    """Title a figure, wrapping each line to its width."""
    width = int(figure.get_figwidth() * _TITLE_CHARACTERS_PER_INCH)
    figure.suptitle(label("\n".join(textwrap.fill(line, width) for line in lines)))


def file_stem(text: str) -> str:
    """Return a file name that is safe everywhere, and differs for different texts.

    >>> file_stem("scores_kara-one"), file_stem("../Kara One")
    ('scores_kara-one', 'kara-one-a556725b')
    """
    stem = re.sub(r"[^a-z0-9_]+", "-", text.lower())[:_LONGEST_STEM].strip("-")
    if stem == text and stem and not _WINDOWS_DEVICE.fullmatch(stem):
        return stem
    digest = hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:8]
    return f"{stem or 'figure'}-{digest}"


def save_figure(figure: Figure, folder: Path | str, stem: str) -> list[Path]:
    """Save ``figure`` as PNG and PDF under ``file_stem(stem)``, and return both paths."""
    paths = [Path(folder) / f"{file_stem(stem)}.{kind}" for kind in ("png", "pdf")]
    with figure_style():
        choose_fonts(figure, small=True)
        # One canvas keeps one renderer, and with it the measurements of every label.
        if type(figure.canvas) is FigureCanvasBase:
            FigureCanvasAgg(figure)
        # Lay out once: left to savefig, it is done twice for each format.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        box = figure.get_tightbbox().padded(0.1)
        figure.set_layout_engine(None)
        for path, metadata in zip(paths, ({}, {"CreationDate": None}), strict=True):
            with replacing(path) as draft:
                figure.savefig(draft, format=path.suffix[1:], bbox_inches=box, metadata=metadata)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)
    return paths


def _drawable(character: str) -> str:
    if character == "\n" or unicodedata.category(character) == "Cf" or _font_for(character):
        return character
    if character.isspace():
        return " "
    if character.isprintable():
        notice(
            "No installed font has some characters of the labels, so figures show their codes. "
            "Install a font for that script (such as Noto) and delete Matplotlib's font cache."
        )
    return f"[U+{ord(character):04X}]"


def choose_fonts(figure: Figure, small: bool = False) -> Figure:
    """Give each label a font that has its characters. ``small`` suits only a finished figure."""
    for axes in figure.axes:
        # Asking for tick labels is what fills them in.
        axes.get_xticklabels()
        axes.get_yticklabels()
    for text in figure.findobj(Text):
        if small and _IN_SMALL_FONT.fullmatch(text.get_text()) and _is_plain(text):
            text.get_fontproperties().set_file(_SMALL_FONT)
        elif not text.get_text().isascii():
            fonts = [_FONT, *filter(None, map(_font_for, text.get_text()))]
            text.set_fontfamily(list(dict.fromkeys(fonts)))
    return figure


def _is_plain(text: Text) -> bool:
    """Whether it is in the regular face. An empty text may yet be filled in, with anything."""
    face = text.get_fontfamily(), text.get_fontweight(), text.get_fontstyle()
    return face == ([_FONT], "normal", "normal") and bool(text.get_text())


@cache
def _font_for(character: str) -> str | None:
    if unicodedata.category(character) in ("Cc", "Cs"):
        return None
    return next((name for name, path in _fonts() if _has(path, character)), None)


@cache
def _fonts() -> list[tuple[str, str]]:
    upright = {
        font.name: font.fname
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight == 400 and font.stretch == "normal"
        # Last Resort draws a box for everything, and bitmap emoji cannot be scaled.
        if not re.search("Last ?Resort|Color Emoji|^cm|^STIX", font.name)
    }  # fmt: skip
    return sorted(upright.items(), key=lambda f: (f[0] != _FONT, "Sans" not in f[0], f[0]))


def _has(path: str, character: str) -> bool:
    try:
        return ft2font.FT2Font(path).get_char_index(ord(character)) != 0
    except (OSError, RuntimeError):
        return False
