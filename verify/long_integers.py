"""Python refuses to write or read an integer of over 4,300 digits, and exact arithmetic makes some.

That limit guards against huge input, which the limits on claim files do here.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def long_integers() -> Iterator[None]:
    """Lifts the limit for a while, so that a program which calls us keeps its own."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)
