"""How a run is carried out: one object, from the command line down to the plan and the workers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field

HIGHEST_SEED = 2**31 - 1
_Count = Annotated[int, Field(ge=0)]
_Seed = Annotated[int, Field(ge=0, le=HIGHEST_SEED)]


@dataclass(frozen=True)
class Settings:
    """The flags of the same names. ``section`` is a store of its own inside ``results``."""

    results: Path = Path("results")
    seed: int = 42
    quick: bool = False
    threads: int | None = None
    timeout: float | None = None
    scheduler: str | None = None
    device: str = "cpu"
    force_update: bool = False
    command: str = ""
    section: str = ""
    refits: bool = True
    permutations: int | None = None

    def __post_init__(self) -> None:
        # It imports NumPy, which `moabb list` and `--help` should not wait for.
        from eegspeech_bench.arguments import check_type, plain

        for name, value in vars(self).items():
            object.__setattr__(self, name, Path(value) if name == "results" else plain(value))
        check_type("seed", self.seed, _Seed, f"a whole number from 0 to {HIGHEST_SEED}")
        check_type("permutations", self.permutations, _Count | None, "a whole number from 0")

    @property
    def cache(self) -> Path:
        folder = self.results.parent if self.results.suffix == ".sqlite" else self.results
        return (folder / "cache").resolve()

    @property
    def store(self) -> Path:
        return self.cache.parent / self.section if self.section else self.results
