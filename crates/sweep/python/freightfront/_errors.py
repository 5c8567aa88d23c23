"""What the package raises and warns of."""

from __future__ import annotations

import inspect
import warnings


class InputError(ValueError):
    """The experiment, a table, an argument or a folder cannot be used. The message gives place and cause."""


class RunError(RuntimeError):
    """The program failed or was stopped, for a reason that does not lie in the input."""


class FreightfrontWarning(UserWarning):
    """Input that is valid but probably not what was meant, or something that the run had to work around."""


class UnprovenWarning(FreightfrontWarning):
    """A limit or a failure left some results unproven. Their `status` says which."""


def warn(message: str, category: type[Warning] = FreightfrontWarning) -> None:
    """Warns at the line of the user's code that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
