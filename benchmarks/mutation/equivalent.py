"""The mutants that say the same as their record, each with the reason."""

import re

from sympy import Expr

from benchmarks.mutation.typos import Mutant
from derivations import formulas
from derivations.notation.matrices import Indicator
from derivations.notation.sets import Less, ProductOver
from derivations.scope import Scope

_SAME_VALUES = {
    "the general branch gives the same value there": """
        branching/duration, where p(m): Eq(m, 1) -> Eq(m + 1, 1)
        …, where F(a, j, g, m): j < 1 -> j + 1 < 1
        levels/binomial-input/mean-size, where E_Q(o, r): Eq(N, o + r) -> Eq(N, o - r)
        levels/binomial-input/mean-size, where E_Q(o, r): Eq(N, o + r) -> Eq(N, -o + r)
        levels/binomial-input/mean-size, where E_Q(o, r): Eq(N, o + r) -> Eq(N + 1, o + r)
    """,
    "the term that is dropped is 0": """
        levels/ceil-input/mean-size, expression: 0 -> 1
    """,
    "the term that is added is 0: no more than N units fire, in no more than N generations": """
        levels/binomial-input/mean-duration, expression: N -> N + 1
        levels/ceil-input/mean-duration, expression: N -> N + 1
        levels/ceil-input/mean-size, expression: (o, 0, N) -> (o, 0, N + 1)
        levels/binomial-input/mean-size, expression: (o, 0, N) -> (o, 0, N + 1)
        levels/no-input/mean-size, expression: (j, 1, N) -> (j, 1, N + 1)
        ehe/homogeneous/variance, expression: (j, 0, N - 1) -> (j, 0, N)
        …/size-by-duration, expression: Sum(…, (n, t, N)) -> Sum(…, (n, t, N + 1))
        …/shape, expression: Sum(…, (n, t, N)) -> Sum(…, (n, t, N + 1))
    """,
    "the terms that are added are 0: a second cascade is no smaller than its inputs": """
        levels/limit/size-binomial, expression: Min(o, k - o) -> Min(o, 2*k - o)
        levels/limit/size-ceil, expression: (o, 0, k) -> (o, 0, k + 1)
        levels/…-input/joint, where J(a, n, t): (o, 0, n) -> (o, 0, n + 1)
    """,
    "the term that is added is over (−1)!, and so 0": """
        ehe/erdos-renyi/volume, where H(m): m/2 -> m/2 + 1/2
    """,
    "the term that is added is det(I − A), which is 0 where the incoming sums are 1": """
        mcculloch-pitts/never-ends, expression: N -> N + 1
    """,
    "the guard only spares terms that have the factor 0": """
        levels/…-input/joint, where C(a, n, t, o, r): o + r -> -o + r
        levels/…-input/joint, where C(a, n, t, o, r): o + r -> o - r
        levels/…-input/joint, where C(a, n, t, o, r): n < o + r -> n + 1 < o + r
    """,
    "M holds every path already, so its square is positive in the same places": """
        ehe/ergodicity/reachability, expression: M -> M**2
    """,
    "1 is its own square": """
        excitable/tree-mean-size, …: ones(N) -> ones(N)**2
    """,
    "an earlier branch takes the case m = r": """
        levels/limit/size-binomial, where b(r, m): m < r -> m < r + 1
    """,
    "it is an exponent of −1, and keeps its parity": """
        mcculloch-pitts/duration, where T: component(z, j) + 1 -> component(z, j) - 1
        mcculloch-pitts/duration, where T: component(z, j) + 1 -> 1 - component(z, j)
    """,
    "the identity matrix is its own square": """
        excitable/sensitivity, expression: identity(N) -> identity(N)**2
        excitable/tree-mean-size, expression: identity(N) -> identity(N)**2
        excitable/tree-mean-size, printed: identity(N) -> identity(N)**2
    """,
    "it enters only as a product of two": """
        ehe/torus/mean-size, where d(j): 2*Sum(…) + 1 -> -2*Sum(…) - 1
        levels/…-input/joint, where R(a, d, g, h): Piecewise(… -> -Piecewise(…
    """,
    "the coefficient of z^n is settled after n iterations, so one more changes nothing": """
        excitable/tree-size, where G(i, m): Eq(m, 0) -> Eq(m + 1, 0)
        excitable/tree-size, expression: G(i, n) -> G(i, n + 1)
    """,
    "only the modulus is used": """
        mcculloch-pitts/dominant-eigenvalue, where lambda: eigenvalues(A) -> -eigenvalues(A)
        mcculloch-pitts/eigenprojection, where P: unit_eigenvectors(A) -> -unit_eigenvectors(A)
    """,
    "it cancels in a ratio": """
        mcculloch-pitts/never-ends, where m(h): minor(… -> -minor(…
        mcculloch-pitts/never-ends, where m(h): minor(… -> 2*minor(…
        ehe/erdos-renyi/size, where v(m, x): -m*… + G(m, p*w + x) -> m*… - G(m, p*w + x)
        ehe/erdos-renyi/size, where v(m, x): -m*… + G(m, p*w + x) -> -2*m*… + 2*G(m, p*w + x)
        ehe/erdos-renyi/size, where v(m, x): -m*… + G(m, p*w + x) -> -(-m*… + G(m, p*w + x))
        ehe/erdos-renyi/size, where v(m, x): -m*… + G(m, p*w + x) -> 2*(-m*… + G(m, p*w + x))
        ehe/erdos-renyi/size, where G(m, z): Sum(… -> -Sum(…
        ehe/erdos-renyi/size, where G(m, z): (p*w**2*(1 - p)/2)**j -> (p*w**2*(1 - p)/2)**(j + 1)
        ehe/erdos-renyi/size, where G(m, z): (-1)**j -> (-1)**(j + 1)
        excitable/assortativity, where k_in(m): sum_over(… -> -sum_over(…
        excitable/assortativity, where k_in(m): sum_over(… -> 2*sum_over(…
        excitable/assortativity, where k_out(m): sum_over(… -> -sum_over(…
        excitable/assortativity, where k_out(m): sum_over(… -> 2*sum_over(…
    """,
    "the formula is even in this root": """
        ehe/erdos-renyi/volume, where s: sqrt(h)*w -> -sqrt(h)*w
        ehe/line/duration, where a: sqrt(1 - alpha**2) -> -sqrt(1 - alpha**2)
    """,
    "the shift runs over a whole period": """
        ehe/ring/volume, printed: 2*pi*j/N -> 2*pi*(j + 1)/N
    """,
    "either way the printed interval is empty": """
        ehe/region/before-avalanche, printed: j - 1 -> j
        ehe/region/before-avalanche, printed: U - r(component(H, j)) -> -U - r(component(H, j))
        ehe/region/before-avalanche, printed: -r(component(H, j)) -> -2*r(component(H, j))
        ehe/region/before-avalanche, printed: -r(component(H, j - 1)) -> r(component(H, j - 1))
        ehe/region/before-avalanche, printed: U - r(component(H, j - 1)) -> 2*U - r(…)
    """,
}
_SAME_STATEMENT = {
    "the record is stated up to a constant": """
        excitable/size-tail, expression: component(u, i)*… -> 2*component(u, i)*…
        excitable/size-tail, expression: -n/x^* -> -(n + 1)/x^*
    """,
    "the record is asymptotic, and the change is of a lower order than its error": """
        branching/survival, expression: t -> t + 1
        ehe/homogeneous/borel-tail, expression: n**(-3/2) -> (n + 1)**(-3/2)
        ehe/homogeneous/critical-scaling, expression: N -> N + 1
        excitable/size-tail, expression: n**(-3/2) -> (n + 1)**(-3/2)
        levels/integrals/end-terms, expression: n -> n + 1
        levels/integrals/far, expression: n**(-5/4) -> (n + 1)**(-5/4)
        levels/integrals/head, expression: n**(-5/4) -> (n + 1)**(-5/4)
        levels/integrals/head, expression: log(n) -> log(n + 1)
        levels/integrals/middle, expression: n**(-5/4) -> (n + 1)**(-5/4)
        levels/integrals/middle, expression: log(n)**2 -> log(n + 1)**2
        levels/integrals/middle, expression: log(n)**(-2) -> log(n + 1)**(-2)
        levels/lemmas/few-inputs, expression: g -> g + 1
        levels/lemmas/gaussian-remainder, expression: log(m)**3 -> log(m + 1)**3
        levels/lemmas/gaussian-remainder, expression: log(m)/2 -> log(m + 1)/2
        levels/lemmas/gaussian-remainder, expression: 1/sqrt(m) -> 1/sqrt(m + 1)
        levels/limit/shape, expression: 1/t -> 1/(t + 1)
        levels/limit/shape, expression: 3*i + t -> 3*i + t + 1
        levels/limit/shape, expression: 3*i -> 3*i + 3
        levels/tail/expansion, expression: n**(-5/4) -> (n + 1)**(-5/4)
        levels/tail/expansion, expression: n**(-3/2) -> (n + 1)**(-3/2)
    """,
    "the record is the leading term as k grows, which stays the same": """
        levels/small-input/size, expression: k -> k + 1
    """,
}
EQUIVALENT = ("same values", "same statement")


def excuse(mutant: Mutant) -> str:
    """The kind of equivalence, a colon and the reason; or nothing. In the lists, … is any text."""
    scope = formulas()[mutant.records[0]].scope
    if mutant.kind == "exponent" and _is_indicator(mutant.node, scope):
        return "same values: 0 and 1 are their own squares"
    for kind, reasons in zip(EQUIVALENT, (_SAME_VALUES, _SAME_STATEMENT), strict=True):
        for reason, lines in reasons.items():
            for line in lines.strip().splitlines():
                if re.fullmatch(re.escape(line.strip()).replace("…", ".*"), str(mutant)):
                    return f"{kind}: {reason}"
    return ""


def _is_indicator(node: Expr, scope: Scope) -> bool:
    if clause := scope.definition(node):
        return _is_indicator(clause.value, scope)
    if isinstance(node, ProductOver):
        return _is_indicator(node.args[-1], scope)
    if node.is_Add:
        return not (1 - node).is_Add and _is_indicator(1 - node, scope)
    if node.is_Mul:
        return all(_is_indicator(factor, scope) for factor in node.args)
    return isinstance(node, Less | Indicator)
