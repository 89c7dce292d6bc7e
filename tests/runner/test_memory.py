"""What a worker is expected to need."""

from eegspeech_bench.catalog import entries
from eegspeech_bench.catalog.build import build_method
from eegspeech_bench.datasets import Simulated
from eegspeech_bench.evaluations import CrossSubject
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.runner.memory import worker_bytes
from eegspeech_bench.runner.plan import CatalogItem, Request
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.size import Sizes
from eegspeech_bench.workflows.execution import make_plans


def test_a_step_that_only_resamples_saves_no_memory(tmp_path):
    data = Simulated(n_subjects=12, n_trials=200, channels=60, duration=5.0)

    def needed(stem):
        (entry,) = entries.find("pipelines", [stem])
        request = Request(
            CatalogItem("large", data),
            data.subject_list,
            CatalogItem("words", ImaginedSpeech()),
            CatalogItem("across", CrossSubject()),
            [build_method(entry)],
            with_order_control=False,
        )
        (plan,) = make_plans([request], Settings(results=tmp_path))
        return worker_bytes(plan.units, Sizes())

    assert needed("multiview-stack") == needed("eegnet") > 2 * needed("logvar-lda")
