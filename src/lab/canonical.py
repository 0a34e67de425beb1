"""Reads a notebook, and writes it so that the same run gives the same bytes."""

import hashlib
import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import nbformat

from lab.kernelspec import KERNEL
from lab.project import Failure

LIMIT = 1_500_000
# What display() and printf() return, and the kernel shows if they end a cell. It varies by run.
_NOISE = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|java\.io\.PrintStream@\w+")
_LANGUAGE = {
    "name": "java",
    "file_extension": ".jshell",
    "mimetype": "text/x-java-source",
    "codemirror_mode": "java",
    "pygments_lexer": "java",
}


def read(path: Path) -> Any:
    """Reads a notebook. Cells get ids from their text, and the metadata names our kernel."""
    try:
        notebook = nbformat.v4.to_notebook(json.loads(path.read_bytes()))
        seen: Counter[str] = Counter()
        for cell in notebook.cells:
            key = hashlib.sha256(cell.source.encode()).hexdigest()[:8]
            cell.id = f"{key}-{seen[key]}" if seen[key] else key
            seen[key] += 1
            cell.metadata.pop("execution", None)
        notebook.nbformat_minor = 5
        notebook.metadata.update(kernelspec=KERNEL, language_info=_LANGUAGE)
        nbformat.validate(notebook)
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError) as error:
        raise Failure(f"It is not a valid notebook: {error!s:.300}") from None
    return notebook


def tidy(outputs: list[Any], count: int) -> list[Any]:
    """Merges a stream's chunks, whose sizes depend on timing, and drops display ids."""
    merged: list[Any] = []
    for output in outputs:
        output.pop("transient", None)
        if output.output_type == "execute_result":
            if _NOISE.fullmatch(output.data.get("text/plain", "")):
                continue
            output.execution_count = count
        if output.output_type == "stream":
            if merged and merged[-1].get("name") == output.name:
                output.text = merged.pop().text + output.text
            output.text = output.text.replace("\r\n", "\n")
        merged.append(output)
    return merged


def encode(notebook: Any) -> bytes:
    content = (str(nbformat.writes(notebook)) + "\n").encode()
    if len(content) > LIMIT:
        sizes = [len(json.dumps(cell, indent=1)) for cell in notebook.cells]
        raise Failure(
            f"With its outputs it takes {len(content):,} bytes, and the limit is {LIMIT:,}."
            f" Cell {sizes.index(max(sizes)) + 1} is the largest: draw fewer points or frames."
        )
    return content
