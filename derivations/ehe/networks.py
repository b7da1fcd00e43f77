"""The named networks as matrices with symbolic weights."""

from sympy import Matrix

from derivations.symbols import alpha, beta


def homogeneous(N: int) -> Matrix:
    return Matrix(N, N, lambda i, j: alpha / N)


def no_self(N: int) -> Matrix:
    return Matrix(N, N, lambda i, j: 0 if i == j else alpha / (N - 1))


def two_subnets(Ns: int) -> Matrix:
    return Matrix(2 * Ns, 2 * Ns, lambda i, j: (alpha if i // Ns == j // Ns else beta) / Ns)


def ring(N: int) -> Matrix:
    return Matrix(N, N, lambda i, j: alpha / 2 if (i - j) % N in (1, N - 1) else 0)


def line(N: int) -> Matrix:
    return Matrix(N, N, lambda i, j: alpha / 2 if abs(i - j) == 1 else 0)
