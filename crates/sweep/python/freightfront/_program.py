"""Running `sweep` as a child process, so that an interrupt or a crash leaves the notebook standing."""

from __future__ import annotations

import contextlib
import functools
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import IO

from ._errors import InputError, RunError, warn
from ._progress import Progress
from ._request import Request

# The program's exit statuses.
SETTLED, FAILED, BAD_INPUT, UNPROVEN = 0, 1, 2, 3
SECONDS_TO_STOP = 10
NAME = "sweep.exe" if sys.platform == "win32" else "sweep"


@functools.cache
def program() -> Path:
    """The `sweep` that was installed with this package, whatever is on the PATH."""
    installed = [Path(file.locate()) for file in metadata.files("freightfront") or [] if file.name == NAME]
    # `pip install --target` moves it from where it is recorded.
    beside = Path(__file__).parents[1] / "bin" / NAME
    for path in [*installed, beside]:
        if path.is_file():
            return path.resolve()
    raise RunError(f"the program `{NAME}` is missing from this installation; install the package again")


def call(arguments: Sequence[str], request: Request | None = None, progress: bool | None = False) -> str:
    """Returns what the program prints. Its warnings are raised as they come, and its errors at the end."""
    with tempfile.TemporaryFile() as printed:
        child = _start([*arguments, *(request.arguments if request else [])], printed)
        assert child.stdin and child.stderr
        try:
            if request:
                _send(child.stdin, request.line)
            with contextlib.closing(Progress(progress)) as bar:
                errors = _listen(child.stderr, request, bar)
            status = child.wait()
        finally:
            _stop(child)
        # A solve that fails is no error of the run, which still writes its results.
        if status in (SETTLED, UNPROVEN) or (status == FAILED and not errors):
            printed.seek(0)
            return printed.read().decode(errors="replace")
    if status == BAD_INPUT:
        raise InputError("\n".join(errors))
    raise RunError("\n".join([*errors, f"`sweep` ended with status {status}"]))


def _start(arguments: list[str], printed: IO[bytes]) -> subprocess.Popen[bytes]:
    # In a group of its own it does not get the terminal's Ctrl-C, so it is stopped in one way only.
    group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.Popen(
        [program(), *arguments],
        stdin=subprocess.PIPE,
        stdout=printed,
        stderr=subprocess.PIPE,
        start_new_session=sys.platform != "win32",
        creationflags=group,
    )


def _send(pipe: IO[bytes], line: bytes) -> None:
    # If the program has already refused its arguments, its message says more than a broken pipe.
    with contextlib.suppress(OSError):
        pipe.write(line)
        pipe.flush()


def _stop(child: subprocess.Popen[bytes]) -> None:
    """Any further input makes it end as soon as no file is half written."""
    try:
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            child.communicate(b"\n", timeout=SECONDS_TO_STOP)
    finally:
        child.kill()
        child.wait()


def _listen(pipe: IO[bytes], request: Request | None, bar: Progress) -> list[str]:
    """Reads until the program ends, and returns its errors. A message may go on over several lines."""
    errors: list[str] = []
    warning: list[str] = []
    for raw in pipe:
        line = raw.decode(errors="replace").rstrip()
        is_progress = line.startswith('{"study":')
        if warning and (is_progress or line.startswith(("warning: ", "error: "))):
            warn("\n".join(warning))
            warning = []
        if is_progress:
            # The program may end in the middle of this line.
            with contextlib.suppress(json.JSONDecodeError):
                bar.show(**json.loads(line))
        elif line and not line.startswith(("For more information", "Usage:")):
            text = _in_python_terms(line, request)
            (warning if warning or line.startswith("warning: ") else errors).append(text)
    if warning:
        warn("\n".join(warning))
    return errors


def _in_python_terms(line: str, request: Request | None) -> str:
    line = re.sub(r"^(warning|error): ", "", line)
    line = re.sub(r"'?--(only|out|jobs|example|formats|labels)\b( <[\w=]+>)?'?", r"`\1`", line)
    line = re.sub(r"'?--(width|font)-(in|pt)\b( <\w+>)?'?", r"`\1_\2`", line)
    line = line.replace("'--export <FORMATS>'", "`formats`")
    return request.explain(line) if request else line
