"""The papers, in the versions that we worked from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Paper:
    key: str
    authors: str
    year: int | str
    title: str
    version: str


@dataclass(frozen=True)
class Source:
    """Where a formula stands. `paper` is None for a result derived here."""

    paper: Paper | None
    where: str

    def __str__(self) -> str:
        if self.paper is None:
            return self.where
        return f"{self.paper.authors} ({self.paper.year}), {self.where}"


SCHUENEMANN = Paper(
    "schuenemann",
    "Schünemann, Ernst & Kesseböhmer",
    2022,
    "A rigorous stochastic theory for spike pattern formation in recurrent neural networks"
    " with arbitrary connection topologies",
    "arXiv:2202.02520v1",
)
DAS_LEVINA = Paper(
    "das-levina",
    "Das & Levina",
    2019,
    "Critical neuronal models with relaxed timescale separation",
    "Phys. Rev. X 9, 021062",
)
DAS_LEVINA_PREPRINT = Paper(
    "das-levina-preprint",
    "Das & Levina",
    "preprint",
    "Critical neuronal models with relaxed timescales separation",
    "the undated preprint, which holds the proofs",
)
