"""Run the benchmark's own studies, on simulated EEG unless a test gives real EEG."""

from benchmarks import signal_studies
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.report.tables.summary import summarise

STUDIES = signal_studies.TRAPS | signal_studies.SOUND | signal_studies.BESIDE


def arrays(name, background=None, n_subjects=2):
    study = STUDIES[name] if isinstance(name, str) else name
    return study.arrays(background or signal_studies.simulated(), 0, n_subjects)


def judged(project, data, method="logvar-lda", **options):
    """Return the first row of the leaderboard, and the checks by name."""
    data = Epoched.from_arrays(**data) if isinstance(data, dict) else data
    project.run(method, data, **options)
    summary = summarise(project.stored())
    return summary.leaderboards().iloc[0], summary.checks().set_index("check")
