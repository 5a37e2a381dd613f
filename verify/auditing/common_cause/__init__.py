"""One cause for many wrong numbers: the single change under which an example is all right.

`search` proposes changes from a floating-point model, and `chance` drops those that luck would
explain. `verifying` has the exact checks judge the changed file, and words what they confirm.
"""

from verify.auditing.common_cause.verifying import with_common_causes

__all__ = ["with_common_causes"]
