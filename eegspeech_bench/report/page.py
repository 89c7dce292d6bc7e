"""The HTML pages: each is one file that needs no network."""

import base64
import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
import yaml

from eegspeech_bench import __version__
from eegspeech_bench.report import (
    columns,
    formatting,
    headline,
    method_details,
    reproduction_text,
    score_chart,
    wording,
)
from eegspeech_bench.report.families import family_colours, family_of
from eegspeech_bench.report.figures import CURVES, Drawn, by_interest
from eegspeech_bench.report.markup import texts
from eegspeech_bench.report.tables import remarks
from eegspeech_bench.report.tables.leaderboard import marks
from eegspeech_bench.report.tables.summary import Summary
from eegspeech_bench.results.model import FAILED, ORDER_ONLY, SKIPPED, Results

_TEMPLATES = Path(__file__).with_name("templates")
_STYLES = ("report.css", "scores.css", "details.css")
# The page draws these itself, for every method, so it does not carry their figures.
_DRAWN_BY_PAGE = ("scores_", "confusion_", "losses_")
# Runs of Hebrew, Arabic and their neighbours, and the characters that force a direction.
_LETTER = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u202a-\u202e\u2066-\u2069]"
_RIGHT_TO_LEFT = re.compile(f"({_LETTER}+(?: {_LETTER}+)*)")


def render_report(summary: Summary, figures: Sequence[Drawn]) -> str:
    """Return a run's ``index.html``."""
    boards, results = summary.boards, summary.results
    groups = headline.task_groups(boards)
    listed = by_interest(board for members in groups.values() for board in members)
    charts = {board.task.names: score_chart.score_chart(results, board) for board in listed}
    others = [board for board in boards if board.task.names not in charts]
    simulated = [task.simulated for task in results.tasks.values()]
    methods = {
        name: results.pipelines.get(name, {}) for b in boards for name in b.table["pipeline"]
    }
    methods.pop(ORDER_ONLY, None)
    colours = family_colours(results.pipelines)
    families = Counter(map(family_of, methods.values()))
    return render(
        "report.html",
        results,
        summary.remarks,
        title="Imagined-speech benchmark",
        summary=summary,
        headline=headline,
        groups=groups,
        alone=listed[0] if len(listed) == 1 else None,
        charts=charts,
        kinds=score_chart.KINDS,
        details=method_details.method_details(results, listed + others),
        loss_size=(method_details.LOSS_WIDTH, method_details.LOSS_HEIGHT),
        legend=[(name, c, families[name]) for name, c in colours.items() if families[name]],
        colours=colours,
        figures=[figure for figure in figures if not figure.png.stem.startswith(_DRAWN_BY_PAGE)],
        curves_place=CURVES,
        marks=marks(bool(simulated) and all(simulated), results.quick),
        simulated=any(simulated),
        task_anchors={board.task.names: f"task-{i}" for i, board in enumerate(boards)},
        most_listed=len(results.units),
    )


def render(template: str, results: Results, remark_rows: pd.DataFrame, **context: Any) -> str:
    """Fill a template that extends ``base.html``. ``remark_rows`` come from ``remarks_table``."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        percent=formatting.percent, number=formatting.number, texts=texts, yaml=_yaml,
        inline=_inline, counted=wording.count, listing=wording.listing, dots=_dots,
        family=family_of, by_direction=_RIGHT_TO_LEFT.split,
    )  # fmt: skip
    environment.tests["address"] = lambda text: bool(re.fullmatch(r"https?://\S+", text))
    script = (_TEMPLATES / "report.js").read_text("utf-8")
    return environment.get_template(template).render(
        results=results,
        wording=wording,
        formatting=formatting,
        columns=columns,
        text=reproduction_text,
        n_failed=int((remark_rows["kind"] == FAILED).sum()),
        remarks={
            remarks.HEADINGS[kind]: remarks.grouped(remark_rows, kind)
            for kind in (FAILED, SKIPPED, remarks.NOTE)
        },
        anchors={name: f"method-{i}" for i, name in enumerate(sorted(results.pipelines))},
        recipes={name: _recipe(document) for name, document in results.pipelines.items()},
        version=__version__,
        style="".join((_TEMPLATES / name).read_text("utf-8") for name in _STYLES),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **context,
    )


def _dots(scores: Sequence[float], end: float) -> str:
    """Return an SVG path with a dot for each score, in a box of 1000 by 100, each at its height."""
    heights = np.linspace(22, 78, len(scores)) if len(scores) > 1 else [50]
    return "".join(
        f"M{1000 * x / end:.0f} {y:.0f}h0" for x, y in zip(scores, heights, strict=False)
    )


def _recipe(document: Mapping[str, Any]) -> dict[str, Any]:
    return {key: document[key] for key in ("pipeline", "param_grid") if document.get(key)}


def _yaml(value: Any) -> str:
    return yaml.safe_dump(
        _plain(value), sort_keys=False, allow_unicode=True, default_flow_style=None, width=88
    )


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if type(value) in (str, int, float, bool, type(None)) else str(value)


def _inline(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()
