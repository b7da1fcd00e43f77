"""The symbols of the records on any network.

`W[i, j]` runs from j to i, as in Schünemann et al. (2022).
"""

from sympy import Function, Lt, symbols

from derivations.notation.matrices import Component, Diag, Inverse, Minor, delta, matrix_symbol
from derivations.notation.sets import NODES
from derivations.scope import Definition

W, U, M, x, u, z = map(matrix_symbol, "WUMxuz")
A, B, I, J = symbols("A B I J")
i, j, k, u0 = symbols("i j k u0")
V, r = Function("V", commutative=True), Function("r", commutative=False)

VOLUME_BELOW = Definition(V(J, x), Minor(Diag(x) - W, J))
RECEIVED = Definition(r(J), W * delta(J))
CLAUSES = (VOLUME_BELOW, Definition(M, Inverse(Diag(U) - W)), RECEIVED)

INCOMING = Component(W * delta(NODES), i)
SINGLE_FIRING = (Lt(INCOMING, Component(U, i), evaluate=False),)
