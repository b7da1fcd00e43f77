"""The ring, the line and the torus."""

from derivations.ehe import chains, networks, torus
from numerics.ehe.models import EHELine, EHERing, EHETorus
from numerics.ehe.theory.general import assemblies
from verify.checks.claims import holds, with_erratum
from verify.checks.comparison import SameAs
from verify.checks.subject import Subject
from verify.checks.symbolic import AtFixedSizes
from verify.claims.ehe.general.exact import from_assemblies
from verify.core.claim import Finding

_line = Subject(chains.LINE, EHELine, "size")
_summed = Subject(chains.LINE_SUMMED, EHELine, "size")

CLAIMS = (
    holds(
        "The law of avalanche sizes on the ring.",
        Subject(chains.RING, EHERing, "size"),
        from_assemblies(chains.RING, networks.ring, range(3, 7)),
    ),
    *with_erratum(
        "The volume of the ring's inhabited region is the product over its eigenvalues.",
        Subject(chains.RING_VOLUME, EHERing, "volume"),
        fault="The volume of the ring's inhabited region is printed as 1 minus the product that"
        " Eq. 23 gives for it. The size law of Eq. 78 is not affected.",
        printed=[({"N": 5, "alpha": "3/5"}, "0.41436")],
        further=[
            AtFixedSizes(
                chains.RING_VOLUME,
                "the determinant of Eq. 18",
                lambda N: assemblies.volume(networks.ring(N), range(N)),
                (3, 4, 5, 6),
            )
        ],
        finding=Finding.SLIP,
    ),
    holds(
        "The law of avalanche sizes on the line.",
        _line,
        from_assemblies(chains.LINE, networks.line, range(2, 5)),
    ),
    holds(
        "The line's size law with its sums done, so that each size costs the same at any N.",
        _summed,
        SameAs(_summed, "Eq. 79", _line.predict),
        finding=Finding.NEW,
    ),
    holds(
        "The mean avalanche size on the periodic grid.",
        Subject(torus.TORUS_MEAN, EHETorus, "mean-size"),
    ),
)
