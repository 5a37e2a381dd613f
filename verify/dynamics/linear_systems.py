"""Linear equations in high precision."""

from typing import Any

import mpmath


def lu_solve(matrix: Any, right: Any) -> Any:
    """As mpmath's, but every singular matrix raises ZeroDivisionError.

    Where a whole column has no pivot, mpmath raises TypeError.
    """
    try:
        return mpmath.lu_solve(matrix, right)
    except TypeError:
        raise ZeroDivisionError("the matrix is singular") from None
