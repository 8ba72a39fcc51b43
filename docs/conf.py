"""Sphinx settings. The source is the repository's root, so that links work here and in a clone."""

import re
import shutil
import sys
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import eeginfo

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tools.reference import replace_generated, settings_markdown

DOCS = Path(__file__).resolve().parent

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


def extend_source(app, name, source):
    """Add the navigation, the settings' defaults and the API reference to their Markdown pages."""
    if name == root_doc:
        source[0] += navigation()
    elif name == "config/README":
        source[0] = replace_generated(source[0], settings_markdown(in_full=True))
    elif name == "docs/api":
        source[0] += api_reference()


def navigation():
    """Return the sidebar's hidden toctrees, one for each section of docs/README.md."""
    trees = ["```{toctree}\n:hidden:\ndocs/README\n```"]
    for section in (DOCS / "README.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        pages = "\n".join(f"docs/{page}" for page in re.findall(r"\]\((.*)\.md\)", section))
        caption = section.splitlines()[0]
        trees.append(f"```{{toctree}}\n:hidden:\n:caption: {caption}\n{pages}\n```")
    return "\n" + "\n".join(trees)


def api_reference():
    """Return a section with an autodoc entry for every exported name, and for `Results`."""
    entries = []
    for name in eeginfo.__all__:
        is_class = isinstance(getattr(eeginfo, name), type)
        directive = "autoclass" if is_class else "autofunction"
        entries.append(f".. {directive}:: eeginfo.{name}")
    entries.append(".. autoclass:: eeginfo.api.results.Results\n   :members:")
    return "\n## All functions\n\n```{eval-rst}\n" + "\n\n".join(entries) + "\n```\n"


def write_mathml(writer, node):
    """Render a formula as MathML, which needs no script and no network."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def add_index(app, error):
    """Copy the root page to index.html, which is what a web server looks for."""
    if not error:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("source-read", extend_source)
    app.connect("build-finished", add_index)
