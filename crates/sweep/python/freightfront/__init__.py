"""Experiments in green, reliable multimodal freight routing, with DataFrames in and out.

    import freightfront as ff
    results = ff.run(ff.example("paper"), only=["front"])
    results.front

The work is done by the program `sweep`, which this package runs as a child process.
"""

from importlib.metadata import version

from ._commands import Check, check, evaluate, example, run
from ._errors import FreightfrontWarning, InputError, RunError, UnprovenWarning
from ._results import Figure, Finding, Results, load

__version__ = version("freightfront")

__all__ = [
    "Check",
    "Figure",
    "Finding",
    "FreightfrontWarning",
    "InputError",
    "Results",
    "RunError",
    "UnprovenWarning",
    "check",
    "evaluate",
    "example",
    "load",
    "run",
]
