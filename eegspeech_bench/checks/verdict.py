"""Whether a score can be believed, and why."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from eegspeech_bench.checks.confounds import Confounds

CHANCE, CONFOUNDED, UNCHECKED, SUPPORTED = "chance", "confounded", "unchecked", "supported"
# One sound design in twenty lets the order beat chance by luck. Below this, luck is ruled out.
_ORDER_ALPHA = 0.005
_UNFENCED = "the filter ran over whole recordings, so what surrounds a trial can reach it"


@dataclass(frozen=True)
class Checks:
    """All that was checked on one task.

    Parameters
    ----------
    order : row of the leaderboard, optional
        The order-only control, where it beats chance.
    by_blocks : collection of str
        The methods that still beat chance when each block of trials counts once.
    lucky_words, too_few_words
        As ``check_words`` gives them.
    """

    confounds: Confounds
    order: Any
    by_blocks: Collection[str]
    leaks_surroundings: bool
    lucky_words: Collection[str] = ()
    too_few_words: str = ""

    @property
    def give_label_away(self) -> bool:
        return bool(self.confounds.leak or (self.order and self.order.p_value < _ORDER_ALPHA))

    @property
    def not_made(self) -> str:
        """Why no score on this task can be vouched for, or nothing."""
        reasons = self.confounds.unchecked, _UNFENCED * self.leaks_surroundings, self.too_few_words
        return ", and ".join(filter(None, reasons))

    def judge(self, row: Any, failed_audits: Sequence[str]) -> tuple[str, str]:
        """Return the verdict on a row of the leaderboard, and its reason."""
        if not row.above_chance:
            return CHANCE, "The score is not shown to beat chance."
        if self.confounds.leak:
            return CONFOUNDED, self.confounds.warning
        if self.give_label_away:
            return CONFOUNDED, "The order of the trials alone, with no EEG, beats chance."
        if self.order and row.ci_low <= self.order.ci_high:
            return CONFOUNDED, "The score is not clearly above that of the order alone."
        if failed_audits:
            return CONFOUNDED, f"Its audit failed. {' '.join(failed_audits)}"
        if row.Index not in self.by_blocks:
            return CONFOUNDED, (
                "The classes were recorded in blocks, whose trials resemble each other. With each "
                "block counted once, the score is not shown to beat chance."
            )
        if row.Index in self.lucky_words:
            return CONFOUNDED, (
                "A held-out word can resemble the others of its class by luck. With each word "
                "counted once, the score is not shown to beat chance."
            )
        if self.not_made:
            return UNCHECKED, f"The score beats chance, but {self.not_made}."
        return SUPPORTED, "The score beats chance, and the design does not give the label away."
