"""The LaTeX table and its references, as a compiler sees them."""

import re
import shutil
import subprocess

import pytest

from eegspeech_bench.report.latex import latex
from eegspeech_bench.report.markup import bibtex
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import ORDER_ONLY
from tests.stats.made_up import ARABIC, HOSTILE, made_up, task

HARD = (
    *HOSTILE,
    ARABIC[2],
    "García, Tøttrup, Wałęsa: μ and β – 是 😀",
    "Bakhshali 2020: correntropy spectra + Riemannian kNN",
    "one_name_without_any_space_" + "W" * 40,
)
DOCUMENT = r"""\documentclass{article}
\usepackage{booktabs,longtable}
\begin{document}
\listoftables
\input{leaderboard}
\nocite{*}\bibliographystyle{plain}\bibliography{references}
\end{document}
"""


@pytest.fixture(scope="module")
def summary():
    skills = dict.fromkeys(HARD, 1) | {f"method {i}": i / 40 for i in range(40)} | {ORDER_ONLY: 0.9}
    citations = ["10.1109/TNSRE.2022.3230250", "https://example.org/~a_b?c=50%25&d#e", "{ 50%"]
    tasks = [(task(HOSTILE[2], HOSTILE[3], simulated=True), skills), (task(ARABIC[0]), {"a": 1})]
    documents = {"a": {"citations": citations}}
    return summarise(
        made_up(tasks, subjects=2, lacking=[(HARD[0], "2")], documents=documents, quick=True)
    )


def test_names_stay_text(summary):
    text = latex(summary.boards, "Partial results.").replace(r"\allowbreak{}", "")
    assert (
        r"\_50\% \& \$x\textasciicircum{}2\$ \textbackslash{}input\textbraceleft{}y"
        r"\textbraceright{} ../z"
    ) in text
    rows = [line for line in text.splitlines() if " & " in line]
    assert {len(re.findall(r"(?<!\\)&", row)) for row in rows} == {6}
    for words in ("(simulated, quick)", "order of the trials alone", "Partial results."):
        assert words in text


@pytest.mark.slow
def test_it_compiles_within_the_margins(summary, tmp_path):
    if not (shutil.which("pdflatex") and shutil.which("bibtex")):
        pytest.skip("needs pdflatex and bibtex on the PATH")
    (tmp_path / "main.tex").write_text(DOCUMENT)
    (tmp_path / "leaderboard.tex").write_text(latex(summary.boards), "utf-8")
    (tmp_path / "references.bib").write_text(bibtex(summary.results, summary.boards), "utf-8")
    typeset = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main"]
    for command in (typeset, ["bibtex", "main"], typeset):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert done.returncode == 0, done.stdout[-2000:]
    log = (tmp_path / "main.log").read_text("utf-8", "replace")
    assert not re.findall(r"Overfull \\hbox.*|Missing character.*", log)
    assert "Warning" not in (tmp_path / "main.blg").read_text("utf-8")
