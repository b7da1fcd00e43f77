"""Sizes and durations at N = ∞, where k firings are followed by Poisson(sigma·k + phi).

Let the input go on after the avalanche has ended. Then step t + 1 is silent if the first neuron's
lineage has died out and so has that of every input since, which is a product. Splitting that
event at the first silent step gives a renewal equation for the avalanche itself.
"""

from sympy import Eq, Function, Piecewise, Sum, Symbol, exp, factorial, oo

from derivations.chapter import Chapter
from derivations.record import Step
from derivations.scope import Definition
from derivations.sources import DAS_LEVINA
from derivations.symbols import j, k, m, n, phi, sigma, t

_WHERE = "derived here from Sec. II B"

x = Symbol("x", positive=True)
_rate = Symbol("lambda", positive=True)
_f, _g, _B, _first = map(Function, "fgBp")

FURTHER_FIRINGS = Definition(  # the chance that exactly m firings follow a generation of k
    _f(m, k),
    exp(-sigma * k - phi)
    * Piecewise(
        (1, Eq(m, 0)),
        (Sum((sigma * k + phi) ** j / factorial(j) * _f(m - j, j), (j, 1, m)), True),
    ),
)
_DIED_OUT = Definition(  # the chance that a lineage has at most m generations
    _g(m), Piecewise((0, Eq(m, 0)), (exp(sigma * (_g(m - 1) - 1)), True))
)
_SILENT = Definition(  # the chance that m steps of input leave nothing active
    _B(m), Piecewise((1, Eq(m, 0)), (_B(m - 1) * exp(phi * (_g(m - 1) - 1)), True))
)
_FIRST_SILENCE = Definition(
    _first(m),
    Piecewise(
        (_g(1) * _B(1), Eq(m, 1)),
        (_g(m) * _B(m) - Sum(_first(j) * _B(m - j), (j, 1, m - 1)), True),
    ),
)
_CLAUSES = (FURTHER_FIRINGS, _FIRST_SILENCE, _SILENT, _DIED_OUT)
_record = Chapter("branching", DAS_LEVINA, (), _CLAUSES).record

GENERATION = Step(
    "A Poisson generation has an exponential generating function, so the lineages of the first"
    " neuron and of each input are independent factors.",
    Sum(exp(-_rate) * (_rate * x) ** j / factorial(j), (j, 0, oo)),
    exp(_rate * (x - 1)),
)

BOREL = _record(
    "size-without-input",
    "P(S = n)",
    exp(-sigma * n) * (sigma * n) ** (n - 1) / factorial(n),
    _WHERE,
    (Eq(phi, 0),),
    variable=n,
)

SIZE = _record(
    "size",
    "P(S = n)",
    _f(n - 1, 1),
    _WHERE,
    variable=n,
    steps=(
        Step(
            "Condition on the next generation, a Poisson number j; f(m, k) is the chance that m"
            " more firings follow a generation of k. Without input this is Borel's law.",
            _f(n - 1, 1),
            BOREL.expression,
            cases=[{n: size, phi: 0} for size in range(1, 6)],
            theorem="the Otter–Dwass formula",
        ),
    ),
)

DURATION = _record(
    "duration",
    "P(D = t)",
    _first(t),
    _WHERE,
    variable=t,
    steps=(
        GENERATION,
        Step(
            "If the input never stops, step t + 1 is silent with probability g(t)B(t). Split"
            " that at the first silent step, after which the network starts from rest.",
            Sum(_first(j) * _B(t - j), (j, 1, t)),
            _g(t) * exp(phi * Sum(_g(k) - 1, (k, 0, t - 1))),
            cases=[{t: duration} for duration in (1, 2, 3)],
            theorem="the Markov property",
        ),
    ),
)

_MEAN_DURATION = Sum((1 - _g(k)) * _B(k), (k, 0, oo)) * exp(phi * Sum(1 - _g(k), (k, 0, oo)))

MEAN_DURATION = _record("mean-duration", r"\langle D \rangle", _MEAN_DURATION, _WHERE, (sigma < 1,))

MEAN_SIZE = _record(
    "mean-size",
    r"\langle S \rangle",
    (1 + phi * _MEAN_DURATION) / (1 - sigma),
    _WHERE,
    (sigma < 1,),
)
