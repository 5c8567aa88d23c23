"""Writing files whole or not at all, so that a full disk destroys nothing and blocks no second try."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from pathlib import Path


def replace_file(path: Path, content: bytes) -> None:
    """If it fails, any earlier file of this name stays."""
    # A link keeps pointing to the file.
    path = path.resolve()
    staged = path.with_name(f".freightfront-{uuid.uuid4().hex}")
    try:
        staged.write_bytes(content)
        staged.replace(path)
    finally:
        staged.unlink(missing_ok=True)


def fill_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Writes the files in their order into an empty folder. If it fails, the folder is empty again."""
    try:
        for name, content in files.items():
            replace_file(folder / name, content)
    except BaseException:
        for name in files:
            (folder / name).unlink(missing_ok=True)
        raise
