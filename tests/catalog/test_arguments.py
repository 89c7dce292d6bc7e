import pytest
import yaml

from eegspeech_bench.catalog.build import build_method, build_object
from eegspeech_bench.catalog.entries import KINDS, load, shipped
from eegspeech_bench.catalog.param_spec import param_spec
from eegspeech_bench.errors import InputError, Notice
from eegspeech_bench.evaluations import CalibrationCurve
from eegspeech_bench.runner.fingerprint import fingerprint

OWN_STEPS = """
from sklearn.dummy import DummyClassifier

class Own(DummyClassifier):
    def __init__(self, width=2, flip=False, tag="a", free=None, rate: float | None = None):
        self.width, self.flip, self.tag, self.free, self.rate = width, flip, tag, free, rate
"""
PLACES = {
    "ImaginedSpeech": ("paradigm", "eegspeech_bench.paradigms"),
    "WithinSubject": ("evaluation", "eegspeech_bench.evaluations"),
    "KaraOne": ("dataset", "eegspeech_bench.datasets"),
    "Simulated": ("dataset", "eegspeech_bench.datasets"),
    "Recordings": ("dataset", "eegspeech_bench.datasets"),
    "BandPower": ("step", "eegspeech_bench.pipelines"),
    "PCA": ("step", "sklearn.decomposition"),
    "CoSpectra": ("step", "pyriemann.estimation"),
    "SVC": ("classifier", "sklearn.svm"),
    "Own": ("classifier", "own.py"),
}
NEEDED = {"root": "data", "files": '"{subject}.edf"', "events": "[a, b]", "interval": "[0, 1]"}


@pytest.fixture
def built(project):
    project.write("own.py", OWN_STEPS)

    def build(name, line):
        """Write the parameter on line 6."""
        kind, module = PLACES[name]
        needed = NEEDED if name == "Recordings" else {}
        lines = [line, *(f"{k}: {v}" for k, v in needed.items() if not line.startswith(f"{k}:"))]
        body = f"name: {name}\n  from: {module}\n  parameters:\n    " + "\n    ".join(lines)
        if kind not in ("step", "classifier"):
            return build_object(load(project.write("a.yml", f"name: a\n{kind}:\n  {body}")))
        last = "\n- {name: SVC, from: sklearn.svm}" if kind == "step" else ""
        text = f"name: a\npipeline:\n- {body}{last}"
        return build_method(load(project.write("a.yml", text))).estimator[0]

    return build


@pytest.mark.parametrize(
    ("name", "typed", "clean"),
    [
        *(
            ("ImaginedSpeech", f"fmin: {typed}", "fmin: 13.5")
            for typed in ('"13.5"', "13,5", "13.5 Hz", "13,5hz", "13.5\xa0Hz", "\uff11\uff13.5")
        ),
        ("ImaginedSpeech", "fmin: 08", "fmin: 8"),
        ("ImaginedSpeech", "fmin: None", "fmin: null"),
        ("ImaginedSpeech", "tmin: \u2212350 ms", "tmin: -0.35"),
        ("ImaginedSpeech", "reject: 150 µV", "reject: 150"),
        ("ImaginedSpeech", 'eog: "false"', "eog: false"),
        ("ImaginedSpeech", 'notch: "No"', "notch: false"),
        ("ImaginedSpeech", 'filters: [[8 Hz, "12,5"]]', "filters: [[8, 12.5]]"),
        ("WithinSubject", 'n_splits: "5"', "n_splits: 5"),
        ("KaraOne", "durations: {cue: 1.2 s}", "durations: {cue: 1.2}"),
        ("Simulated", 'channels: "8"', "channels: 8"),
        ("Recordings", 'interval: ["0,5", 4000 ms]', "interval: [0.5, 4]"),
        ("Recordings", "phases: {rest: [-2 s, '0']}", "phases: {rest: [-2, 0]}"),
        (
            "Recordings",
            "phases: {rest: {marker: 1.10, interval: [0, 1 s], after: 'no'}}",
            "phases: {rest: {marker: '1.10', interval: [0, 1]}}",
        ),
        ("Recordings", "trial_marker: 1_0", "trial_marker: '1_0'"),
        ("BandPower", "bands: [[8, 13 Hz]]", "bands: [[8, 13]]"),
        ("SVC", "gamma: 0,1", "gamma: 0.1"),
        ("SVC", "kernel: Linear", "kernel: linear"),
        ("SVC", "shrinking: 'false'", "shrinking: false"),
        ("SVC", "max_iter: 1e3", "max_iter: 1000"),
        ("CoSpectra", "fmin: '13.5'", "fmin: 13.5"),
        ("Own", "width: 2,5", "width: 2.5"),
        ("Own", "rate: '3'", "rate: 3"),
        ("Own", "flip: 'false'", "flip: false"),
    ],
)
def test_a_value_typed_as_text_reads_as_meant(built, name, typed, clean):
    found, expected = built(name, typed), built(name, clean)
    if hasattr(found, "get_params") and not hasattr(found, "settings"):
        assert repr(found.get_params()) == repr(expected.get_params())
    assert fingerprint(found) == fingerprint(expected)


def test_a_count_and_a_share_stay_apart(built):
    values = [built("PCA", f"n_components: '{text}'").n_components for text in ("1", "1,0", "mle")]
    assert repr(values) == "[1, 1.0, 'mle']"


@pytest.mark.parametrize(
    ("parameter", "text"),
    [("tag", "13,5"), ("tag", "false"), ("free", "None"), ("free", "01"), ("width", "auto")],
)
def test_text_stays_text_where_it_may_be_wanted(built, parameter, text):
    assert getattr(built("Own", f"{parameter}: '{text}'"), parameter) == text


def test_a_folder_named_like_a_number_keeps_its_name(built):
    assert built("Recordings", "root: 2024_01").root.name == "2024_01"


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("ImaginedSpeech", "resample: 1,000", "could mean 1000 or 1.000"),
        ("ImaginedSpeech", "fmin: 8 ms", "has a unit. Give it in Hz"),
        ("ImaginedSpeech", "fmin: 8-30", "must be a number, got '8-30'"),
        ("ImaginedSpeech", "fmin: yes", "must be a number, got True"),
        ("ImaginedSpeech", "fmin: '-1'", "not negative"),
        ("ImaginedSpeech", "eog: nein", "must be true or false"),
        ("WithinSubject", "n_splits: 2,5", "must be a whole number"),
        ("Recordings", "interval: 0, 4", r"must be a list in \[ \]"),
        ("SVC", "max_iter: '1.000'", "must be a whole number"),
        ("SVC", "kernel: liner", "Did you mean 'linear'"),
        ("CoSpectra", "window: 2 s", "has a unit"),
        ("Own", "width: 50%", "has a unit"),
    ],
)
def test_what_is_unclear_is_named_with_file_line_and_key(built, name, typed, cause):
    with pytest.raises(
        InputError, match=rf"a\.yml:6: \S*parameters\.{typed.split(':')[0]}: .*{cause}"
    ):
        built(name, typed)


def test_a_decimal_comma_in_a_list_is_pointed_out(built, recwarn):
    built("Recordings", "repeats: [0,1,5]")
    assert not [warning for warning in recwarn if warning.category is Notice]
    with pytest.warns(Notice, match=r"a\.yml:6: .*repeats: 1,5 was read as two numbers"):
        built("Recordings", "repeats: [0, 1,5]")


def test_grids_overrides_and_networks_are_read_too(project):
    text = """
    name: a
    pipeline:
      - {name: PCA, from: sklearn.decomposition}
      - name: NeuralClassifier
        from: eegspeech_bench.pipelines
        parameters:
          module: {name: MLP, from: eegspeech_bench.pipelines.networks}
          module_parameters: {hidden: ["8"], dropout: "0,2"}
    param_grid:
      pca__n_components: ["0,9", "3", mle]
    """
    method = build_method(load(project.write("a.yml", text)), {"pca__whiten": "false"})
    assert method.param_grid == [{"pca__n_components": [0.9, 3, "mle"]}]
    assert method.estimator[0].whiten is False
    assert method.estimator[1].module_parameters == {"hidden": [8], "dropout": 0.2}
    with pytest.raises(InputError, match=r"a\.yml:11: param_grid.pca__n_components\[1\]: must be"):
        build_method(load(project.write("a.yml", text.replace('"3"', "three"))))


def as_text(value):
    """Quote every number and truth value, with decimal commas."""
    if isinstance(value, dict):
        return {k: v if k == "call" else as_text(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [as_text(item) for item in value]
    return str(value).replace(".", ",") if isinstance(value, int | float) else value


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_shipped_file_builds_the_same_from_text(project, kind):
    def build(entry):
        if kind != "pipelines":
            return fingerprint(build_object(entry))
        method = build_method(entry)
        return fingerprint(method.estimator, method.param_grid)

    differing = []
    for entry in (entry for entry in shipped(kind) if entry.kind == kind):
        data = entry.document.data
        typed = {k: as_text(data[k]) for k in (kind[:-1], "param_grid") if k in data}
        path = project.write("typed.yml", yaml.safe_dump(data | typed, sort_keys=False))
        if build(load(path)) != build(entry):
            differing.append(entry.path.name)
    assert not differing


def test_a_parameter_that_takes_only_keywords_lists_them():
    assert "half" in param_spec(CalibrationCurve, "weight").options
