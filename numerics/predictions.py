"""The public way to evaluate a model's laws and numbers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numerics.catalogue import quantity_named
from numerics.errors import InputError, TooLarge
from numerics.evaluation.derived import whole_support
from numerics.evaluation.prediction import Prediction
from numerics.model import Model, Support
from numerics.parameters import DIGITS


@dataclass(frozen=True, repr=False)
class Law:
    """A distribution, as `law` returns it.

    Its methods take `at`, the whole numbers to evaluate at, which are by default all of them.
    They raise `TooLarge` for a request past a limit.

    Attributes
    ----------
    support
        The first and the last possible value. The last is None if there is no bound.

    Examples
    --------
    >>> from numerics import EHEHomogeneous, law
    >>> sizes = law(EHEHomogeneous(N=4, alpha="2/3"))
    >>> sizes.pmf().round(3).tolist()
    [0.463, 0.222, 0.167, 0.148]
    """

    support: Support
    _prediction: Prediction
    _is_distribution: bool = True

    def exact(self, at: Iterable[int] | None = None) -> dict[int, Any]:
        """Probabilities as Fractions, or as SymPy expressions where they are irrational."""
        points = self._points(at).tolist()
        return dict(zip(points, self._prediction.exact(points), strict=True))

    def precise(self, digits: int, at: Iterable[int] | None = None) -> dict[int, Any]:
        """Probabilities as mpmath numbers, with `digits` confirmed digits."""
        points = self._points(at).tolist()
        values = self._prediction.precise(int(DIGITS.read(digits, "digits")), points)
        return dict(zip(points, values, strict=True))

    def log_pmf(self, at: Iterable[int] | None = None) -> NDArray[np.float64]:
        """Natural logarithms of the probabilities, which do not underflow."""
        logs = self._prediction.logs(self._points(at))
        return np.where(logs.sign < 0, np.nan, logs.log)

    def pmf(self, at: Iterable[int] | None = None) -> NDArray[np.float64]:
        """Probabilities in float64, where those below about 1e-308 underflow to 0."""
        return self._prediction.logs(self._points(at)).values

    def to_sympy(self, general: bool = False) -> Any:
        """The closed form at these parameters, or with them left as symbols if `general`."""
        from numerics.exports import sympy_expression

        return sympy_expression(self._prediction, general)

    def to_scipy(self) -> Any:
        """A frozen `scipy.stats` distribution. With no largest value, its moments are NaN."""
        from numerics.exports import scipy_distribution, unbounded_scipy_distribution

        if not self._is_distribution:
            raise InputError("these values are not the probabilities of all outcomes of one count")
        if self.support.last is None:
            return unbounded_scipy_distribution(self.support.first, self.log_pmf)
        return scipy_distribution(self.support.first, self.pmf())

    def __repr__(self) -> str:
        first, last = self.support
        return f"<Law on {first}..{'' if last is None else last}, from {self._prediction.method}>"

    def _points(self, at: Iterable[int] | None) -> NDArray[np.int64]:
        at = whole_support(self._prediction) if at is None else at
        if isinstance(at, range):
            return np.arange(at.start, at.stop, at.step)
        points = np.asarray(at if isinstance(at, np.ndarray) else list(at))
        if points.ndim != 1 or points.dtype.kind not in "iuf" or np.any(points != np.floor(points)):
            raise InputError("a law is evaluated at a sequence of whole numbers")
        if np.any(np.abs(points) >= 2**63):
            raise TooLarge("a law is evaluated at whole numbers below 2^63")
        return points.astype(np.int64)


@dataclass(frozen=True, repr=False)
class Value:
    """A single number, as `value` returns it. ``float(value)`` gives it in floating point.

    Its methods raise `TooLarge` for a request past a limit, and `InputError` if the number is
    infinite or undefined.

    Examples
    --------
    >>> from numerics import EHEHomogeneous, value
    >>> mean = value(EHEHomogeneous(N=10, alpha="1/2"), "mean-size")
    >>> mean.exact(), round(float(mean), 3)
    (Fraction(20, 11), 1.818)
    """

    _prediction: Prediction

    def exact(self) -> Any:
        """A `Fraction`, or a SymPy expression where the number is irrational."""
        return self._prediction.exact()[0]

    def precise(self, digits: int) -> Any:
        """An mpmath number with `digits` confirmed digits."""
        return self._prediction.precise(int(DIGITS.read(digits, "digits")))[0]

    def to_sympy(self, general: bool = False) -> Any:
        """The closed form at these parameters, or with them left as symbols if `general`."""
        from numerics.exports import sympy_expression

        return sympy_expression(self._prediction, general)

    def __repr__(self) -> str:
        return f"<Value from {self._prediction.method}>"

    def __float__(self) -> float:
        return float(self._prediction.logs().values[0])


@dataclass(frozen=True, repr=False)
class PerNode:
    """A number for each node or each edge, as `per_node` returns it.

    Each method gives a dictionary by label, and raises `TooLarge` for a request past a limit.

    Examples
    --------
    >>> from numerics import EHE, Network, per_node
    >>> pair = EHE(Network.from_edges([("a", "b", 0.5)]))
    >>> per_node(pair, "participation").exact()
    {'a': Fraction(1, 2), 'b': Fraction(3, 4)}
    """

    _prediction: Prediction

    def exact(self) -> dict[str, Any]:
        """Fractions, or SymPy expressions where the numbers are irrational."""
        return self._labelled(self._prediction.exact)

    def precise(self, digits: int) -> dict[str, Any]:
        """mpmath numbers with `digits` confirmed digits."""
        return self._labelled(partial(self._prediction.precise, int(DIGITS.read(digits, "digits"))))

    def floats(self) -> dict[str, float]:
        """The numbers in float64."""
        return self._labelled(lambda points: self._prediction.logs(points).values.tolist())

    def __repr__(self) -> str:
        return f"<PerNode from {self._prediction.method}>"

    def _labelled(self, evaluate: Callable[[range], list[Any]]) -> dict[str, Any]:
        labels = self._prediction.labels or ()
        return dict(zip(labels, evaluate(range(len(labels))), strict=True))


def law(model: Model, quantity: str = "size", **extras: Any) -> Law:
    """A distribution of a model, such as its sizes or durations.

    Parameters
    ----------
    model
        A model at fixed parameters.
    quantity
        A name that ``verify list --models`` shows, or a statement such as ``"P(T=t | S=3)"``.
    **extras
        The quantity's own parameters, such as `n` for ``composition``.

    Returns
    -------
    Law
        Its methods work out the probabilities, in the arithmetic that you choose.

    Raises
    ------
    InputError
        If the model has no such quantity, if it is not a distribution, or if
        one of its parameters is missing or out of range.

    Examples
    --------
    >>> from numerics import EHEHomogeneous, law
    >>> law(EHEHomogeneous(N=4, alpha="2/3"), "size").exact([1, 2])
    {1: Fraction(25, 54), 2: Fraction(2, 9)}
    """
    prediction = _predicted(model, quantity, extras, "law")
    prediction.narrow()
    assert prediction.support is not None
    asked = quantity_named(type(model), quantity, extras)
    is_distribution = not asked.statement or asked.statement.is_law_in(asked.variable)
    return Law(prediction.support, prediction, is_distribution)


def value(model: Model, quantity: str, **extras: Any) -> Value:
    """A number of a model, such as its mean size.

    Parameters
    ----------
    model
        A model at fixed parameters.
    quantity
        A name that ``verify list --models`` shows, or a statement such as ``"Var[S]"``.
    **extras
        The quantity's own parameters, such as `start` for ``assembly``.

    Returns
    -------
    Value
        Its methods work out the number, in the arithmetic that you choose.

    Raises
    ------
    InputError
        If the model has no such quantity, if it is not a single number, or if
        one of its parameters is missing or out of range.

    Examples
    --------
    >>> from numerics import EHEHomogeneous, value
    >>> value(EHEHomogeneous(N=4, alpha="2/3"), "mean-size").exact()
    Fraction(2, 1)
    """
    return Value(_predicted(model, quantity, extras, "value"))


def per_node(model: Model, quantity: str, **extras: Any) -> PerNode:
    """A quantity that has a value for each node of a network, such as the firing rates.

    Parameters
    ----------
    model
        A model at fixed parameters.
    quantity
        A name that ``verify list --models`` shows.
    **extras
        The quantity's own parameters, such as `start` for ``participation``.

    Returns
    -------
    PerNode
        Its methods work out the numbers, in the arithmetic that you choose.

    Raises
    ------
    InputError
        If the model has no such quantity, if it is not given by node or by edge, or if
        one of its parameters is missing or out of range.

    Examples
    --------
    >>> from numerics import EHE, per_node
    >>> per_node(EHE([[0, 0.5], [0, 0]]), "mean-size-from").exact()
    {'0': Fraction(3, 2), '1': Fraction(1, 1)}
    """
    return PerNode(_predicted(model, quantity, extras, "per_node"))


def _predicted(model: Model, quantity: str, extras: dict[str, Any], asked: str) -> Prediction:
    prediction = quantity_named(type(model), quantity, extras).predict(model, **extras)
    kind = "law" if prediction.support else "value" if prediction.labels is None else "per_node"
    if kind != asked:
        raise InputError(f"{quantity} of {model.name} comes from numerics.{kind}, not {asked}")
    return prediction
