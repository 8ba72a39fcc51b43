"""The site's settings. Its source is the repository's root, so that links work in both places."""

import re
import shutil
import sys
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import eeginfo

sys.path.insert(0, str(ROOT := Path(__file__).resolve().parents[1]))
from tools.reference import settings_markdown, with_rest

project = html_title = "eeginfo"
copyright = "The eeginfo developers"
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "config/README.md", "docs/*.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
autodoc_typehints = "description"
html_theme = "furo"
html_math_renderer = "mathml"
html_copy_source = html_use_index = False


def complete(app, name, source):
    """Add what a page of plain Markdown cannot hold."""
    if name == root_doc:
        source[0] += navigation()
    elif name == "config/README":
        source[0] = with_rest(source[0], settings_markdown(in_full=True))
    elif name == "docs/api":
        source[0] += functions()


def navigation():
    """From the lists of docs/README.md."""
    trees = ["```{toctree}\n:hidden:\ndocs/README\n```"]
    for part in (ROOT / "docs/README.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        pages = "\n".join(f"docs/{page}" for page in re.findall(r"\]\((.*)\.md\)", part))
        trees.append(f"```{{toctree}}\n:hidden:\n:caption: {part.splitlines()[0]}\n{pages}\n```")
    return "\n" + "\n".join(trees)


def functions():
    entries = [".. autoclass:: eeginfo.api.results.Results\n   :members:"]
    for name in eeginfo.__all__:
        is_class = isinstance(getattr(eeginfo, name), type)
        kind = "autoclass" if is_class else "autofunction"
        entries.insert(-1, f".. {kind}:: eeginfo.{name}")
    return "\n## All functions\n\n```{eval-rst}\n" + "\n\n".join(entries) + "\n```\n"


def typeset(writer, node):
    """As MathML, which needs no script and no network."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def add_index(app, error):
    if not error:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))
    app.connect("source-read", complete)
    app.connect("build-finished", add_index)
