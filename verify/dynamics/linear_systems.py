"""Linear equations in high precision."""

from typing import Any

import mpmath


def lu_solve(matrix: Any, right: Any) -> Any:
    """As mpmath's, in the matrix's own precision. A singular matrix raises ZeroDivisionError.

    Where a whole column has no pivot, mpmath itself raises TypeError.
    """
    try:
        return getattr(matrix, "ctx", mpmath.mp).lu_solve(matrix, right)
    except TypeError:
        raise ZeroDivisionError("the matrix is singular") from None
