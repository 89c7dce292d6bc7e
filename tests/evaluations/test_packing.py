import numpy as np

from eegspeech_bench.evaluations import Fold
from eegspeech_bench.evaluations.packing import count_rows, pack, unpack


def test_folds_come_back_whole():
    rows = np.arange(13)
    folds = [Fold(rows[:7], rows[9:], 2, 1, rows[7:9], True, 5), Fold(rows[3:], rows[:3])]
    packed = pack(folds, 13)
    assert count_rows(packed) == 13
    np.testing.assert_equal(list(map(vars, unpack(packed))), list(map(vars, folds)))


def test_leave_one_out_takes_a_few_bytes_a_fold():
    rows = np.arange(1000)
    folds = [Fold(np.delete(rows, row), rows[row : row + 1], row) for row in rows]
    assert len(pack(folds, 1000)) < 20 * 1000
