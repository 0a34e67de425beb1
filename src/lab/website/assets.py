"""The scripts and styles that the pages load."""

import zipfile
from importlib import resources
from pathlib import Path

from pygments.formatters import HtmlFormatter

from lab import jar
from lab.project import write


def _mathjax() -> dict[str, bytes]:
    with zipfile.ZipFile(jar.fetch("org.webjars.npm:mathjax:3.2.2")) as archive:
        # This build holds every TeX extension and draws with no font files.
        script = next(name for name in archive.namelist() if name.endswith("/es5/tex-svg-full.js"))
        licence = script.replace("es5/tex-svg-full.js", "LICENSE")
        return {"mathjax.js": archive.read(script), "mathjax-LICENSE.txt": archive.read(licence)}


def _code_colours() -> bytes:
    rules = []
    for scheme, style in ("light", "default"), ("dark", "github-dark"):
        tokens = "\n".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))
        rules.append(f"@media (prefers-color-scheme: {scheme}) {{\n{tokens}\n}}\n")
    return "".join(rules).encode()


def write_to(folder: Path) -> None:
    own = resources.files(__package__)
    files = _mathjax() | {
        "plotly.js": (resources.files("plotly") / "package_data" / "plotly.min.js").read_bytes(),
        "page.js": (own / "page.js").read_bytes(),
        "page.css": (own / "page.css").read_bytes() + _code_colours(),
    }
    for name, content in files.items():
        write(folder / name, content)
