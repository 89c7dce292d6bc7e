import pandas as pd

from eegspeech_bench.report.tables.remarks import COLUMNS, NOTE, grouped

NOTES = {
    "The band up to … Hz was cut at the Nyquist frequency, 64 Hz.": [
        "The band up to 340 Hz was cut at the Nyquist frequency, 64 Hz.",
        "The band up to 70 Hz was cut at the Nyquist frequency, 64 Hz.",
    ],
    "The band … Hz was left out: the data cannot resolve it.": [
        "The band 70–80 Hz was left out: the data cannot resolve it.",
        "The band 100–110 Hz was left out: the data cannot resolve it.",
    ],
    "Used the nearest electrodes: …": [
        "Used the nearest electrodes: CP5 for P3, Pz for P4.",
        "Used the nearest electrodes: Fz for F1, F4 for F2, F8 for Fp2.",
    ],
    "Subject … has no trial of …": [
        "Subject 1 has no trial of حذف.",
        "Subject 10 has no trial of مسافة.",
    ],
    "The headset filled in lost samples.": ["The headset filled in lost samples."],
}


def test_notes_that_differ_in_particulars_are_one_topic_and_none_is_lost():
    rows = [
        (NOTE, "lab", "words", "folds", f"method {number}", subject, text)
        for texts in NOTES.values()
        for number, text in enumerate(texts)
        for subject in "12"
    ]
    topics = grouped(pd.DataFrame(rows, columns=COLUMNS), NOTE)
    assert {topic.text: [one.text for one in topic.variants] for topic in topics} == NOTES
    assert topics[0].pipelines == ["method 0", "method 1"]
    assert [one.pipelines for one in topics[0].variants] == [["method 0"], ["method 1"]]
