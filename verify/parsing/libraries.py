"""Names pasted from Python with their library, such as `np.exp`. Nothing is imported or run."""

from verify.parsing.functions import CALLABLE, CONSTANTS
from verify.parsing.source import Source

_PREFIXES = {
    "numpy": "numpy np jnp jax.numpy",
    "math": "math np.math numpy.math",
    "scipy": "scipy.special sp.special special sps sc scipy",
    "sympy": "sympy sym smp",
    "mpmath": "mpmath mp mpmath.mp",
    # Either SymPy or scipy.special. Where both have a name, it means the same.
    "sp": "sp",
}
_LIBRARIES = {prefix: name for name, prefixes in _PREFIXES.items() for prefix in prefixes.split()}

_SCIPY = {"gammainc": "scipy.gammainc", "comb": "scipy.comb", "lambertw": "LambertW"}
_OWN_MEANINGS = {
    "numpy": {"where": "numpy.where", "remainder": "Mod", "euler_gamma": "EulerGamma"}
    | {"float_power": "pow"},
    "scipy": _SCIPY,
    "sp": _SCIPY,
    "mpmath": {"gammainc": "uppergamma", "lambertw": "LambertW", "euler": "EulerGamma"},
}
_ACT_ON_ARRAYS = {"numpy": {"max", "min", "sum", "prod", "product"}, "math": {"prod"}}


def builtin_named(dotted: str, source: Source, at: int) -> str:
    """Our name for a library's function or constant."""
    prefix, _, name = dotted.rpartition(".")
    library = _LIBRARIES.get(prefix)
    if library is None:
        raise source.error(
            f"unexpected '.' in {dotted[:60]}: of Python's libraries, only the functions of math, "
            "numpy, scipy.special, sympy and mpmath are read",
            at,
        )
    if name in _ACT_ON_ARRAYS.get(library, ()):
        raise source.error(f"{dotted} acts on an array; write Max, Min, Sum or Product", at)
    name = _OWN_MEANINGS.get(library, {}).get(name, name)
    if name not in CALLABLE and name not in CONSTANTS:
        raise source.error(f"{dotted[:60]} is not among the functions that are read", at)
    return name
