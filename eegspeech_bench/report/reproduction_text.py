"""A reproduction in words, for the terminal and the page alike."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import isnan

from eegspeech_bench.catalog.schema import PaperFigure
from eegspeech_bench.checks.verdict import CONFOUNDED, UNCHECKED
from eegspeech_bench.report import wording
from eegspeech_bench.report.formatting import metric_name, metric_value, score_marks
from eegspeech_bench.report.tables.claims import Compared, Pair
from eegspeech_bench.report.tables.comparison import INVALID_REASON, Comparison

LEGEND = (
    "Chance is the better of guessing evenly and always naming the commonest class. The marks are "
    f"the leaderboard's, and judge balanced accuracy. {wording.MARKS_LEGEND} A mean has the mark "
    "of its weakest case."
)
_NAME_WIDTH, _CELL_WIDTH, _MARK_WIDTH, _LINE_WIDTH = 34, 11, 2, 100


def deviation(value: float, metric: str) -> str:
    """Format a standard deviation, to follow its figure."""
    return "" if isnan(value) else f"± {metric_value(value, metric).rstrip('%')}"


def provenance(figure: PaperFigure) -> str:
    """Say where a figure is printed, and how it was measured."""
    protocol = f"protocol: {figure.protocol or 'not given'}"
    return "; ".join(filter(None, [figure.source, figure.table, protocol, figure.conditions]))


def setting(found: Compared) -> str:
    """Say on what an experiment ran here."""
    dataset = found.claim.dataset + (", simulated" if found.simulated else "")
    return f"{dataset}, {found.claim.task[2]}; {wording.count(found.n_subjects, 'subject')}"


def has_published(pairs: Mapping[str, Pair]) -> bool:
    """Whether the paper has a figure for any of these subjects or classes."""
    return not all(isnan(pair.published) for pair in pairs.values())


def class_tables(experiments: Sequence[Compared]) -> dict[tuple, list[Compared]]:
    """Map a metric and a set of classes to the experiments that the paper gives them for."""
    tables: dict[tuple, list[Compared]] = {}
    for member in (member for found in experiments for member in (found, *found.cases)):
        for metric, classes in member.classes.items():
            if has_published(classes):
                tables.setdefault((metric, tuple(classes)), []).append(member)
    return tables


def tally(comparison: Comparison) -> str:
    """Count the experiments by their verdicts."""
    verdicts = Counter(one.verdict if one.n_subjects else "" for one in comparison.experiments)
    words = {"chance": "not shown to beat chance", "": "without a result"}
    counts = ", ".join(f"{n} {words.get(name, name)}" for name, n in verdicts.most_common())
    return f"{wording.count(len(comparison.experiments), 'experiment')}: {counts}."


def caveats(comparison: Comparison) -> list[str]:
    """Say why scores that beat chance got no star, each reason once."""
    reasons: dict[tuple[str, str], list[str]] = {}
    for found in comparison.everything:
        if not found.cases and found.verdict in (CONFOUNDED, UNCHECKED):
            reasons.setdefault((found.verdict, found.verdict_reason), []).append(found.claim.name)
    return [
        f"{verdict.capitalize()}: {wording.listing([f'“{name}”' for name in names], 2)}. {reason}"
        for (verdict, reason), names in sorted(reasons.items())
    ]


def terminal_text(comparison: Comparison, notes: Sequence[str]) -> str:
    """Lay out each experiment's means, and the subjects and cases that the paper has."""
    columns = ["published", "obtained", "difference", "chance"]
    if not comparison.same_data:
        columns.remove("difference")
    header = _line("", columns, "")
    lines: list[str] = []
    seen: set[tuple] = set()
    for section, experiments in comparison.sections.items():
        lines += ["", f"== {section} ==", header] if section else ["", header]
        for found in experiments:
            lines += _experiment(found, columns, (found.claim.task, found.claim.pipeline) in seen)
            seen.add((found.claim.task, found.claim.pipeline))
    closing = [tally(comparison), LEGEND]
    if any(found.undertrained for found in comparison.everything):
        closing.append(wording.UNDERTRAINED)
    if any(found.claim.invalid for found in comparison.everything):
        closing.append(f"INVALID: {INVALID_REASON}")
    closing += [*caveats(comparison), *(f"Note: {note}" for note in notes)]
    lines += ["", *(line for text in closing for line in _wrapped(text, "", "  "))]
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _experiment(found: Compared, columns: Sequence[str], is_repeat: bool) -> Iterator[str]:
    yield f"{found.claim.name} ({setting(found)})"
    members = [member for member in found.family() if not member.claim.invalid]
    for text in dict.fromkeys(provenance(f) for m in members for f in m.claim.figures.values()):
        yield from _wrapped(f"Published: {text}", "  ", "    ")
    for text in dict.fromkeys(member.remark for member in found.family() if member.remark):
        yield from _wrapped(text, "  ", "    ")
    for metric in found.headlines if is_repeat else found.means:
        for member in found.family() if metric in found.headlines else [found]:
            pair = member.means[metric]
            if not (isnan(pair.obtained) and isnan(pair.published)):
                yield _pair_line(_label(member, metric), pair, metric, columns, score_marks(member))
            for subject, own in member.subjects[metric].items():
                if not isnan(own.published) and not member.claim.invalid:
                    yield _pair_line(f"      subject {subject}", own, metric, columns, "")


def _label(found: Compared, metric: str) -> str:
    claim = found.claim
    if claim.invalid:
        return f"{'  ' if claim.case else ''}    INVALID: {claim.invalid}"
    return f"    {claim.case}" if claim.case else f"  {metric_name(metric)}"


def _pair_line(name: str, pair: Pair, metric: str, columns: Sequence[str], mark: str) -> str:
    cells = [metric_value(getattr(pair, c), metric, signed=c == "difference") for c in columns]
    return _line(name, [cell or "-" for cell in cells], mark)


def _line(name: str, cells: Sequence[str], mark: str) -> str:
    padded = [f"{cell:>{_CELL_WIDTH}}" for cell in cells]
    padded[1] += f"{mark:<{_MARK_WIDTH}}"
    return f"{name:<{_NAME_WIDTH}}{''.join(padded)}"


def _wrapped(text: str, first: str, others: str) -> list[str]:
    return textwrap.wrap(
        text, _LINE_WIDTH, initial_indent=first, subsequent_indent=others, break_on_hyphens=False
    )
