"""What the Python tests share. They run under ./lab test, which sets the kernel up."""

import subprocess
import sys
import tempfile
from contextlib import AbstractContextManager
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from lab import canonical, kernel
from lab.kernelspec import KERNEL
from lab.project import ROOT

LAB = [sys.executable, str(ROOT / "lab")]
code = nbformat.v4.new_code_cell
prose = nbformat.v4.new_markdown_cell


def temporary_folder(enter):
    """A new folder with a space in its name. Pass a test's enterContext."""
    return Path(enter(tempfile.TemporaryDirectory(prefix="epigraph test "))).resolve()


def write_notebook(path, *cells):
    """Writes a notebook of the cells. A string stands for a code cell."""
    cells = [code(cell) if isinstance(cell, str) else cell for cell in cells]
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), path)
    return path


def lab(*arguments, **options):
    return subprocess.run([*LAB, *arguments], capture_output=True, encoding="utf-8", **options)


def stock_kernel(folder: Path, kernels: Path) -> AbstractContextManager[kernel.Kernel]:
    """Starts the kernel "java" of a folder of kernels, which knows nothing of the launcher."""
    specifications = KernelSpecManager(kernel_dirs=[str(kernels)])
    manager = AsyncKernelManager(kernel_name="java", kernel_spec_manager=specifications)
    return kernel.start(folder, manager)


def first_cell(notebook: Path) -> str:
    """The code of a notebook's first code cell."""
    return next(cell.source for cell in canonical.read(notebook).cells if cell.cell_type == "code")
