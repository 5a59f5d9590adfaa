"""The manual's settings. Build it with `sphinx-build -W docs build/manual`."""

import os
import sys
from pathlib import Path

import coastwaves

sys.path.insert(0, str(Path(__file__).parent))
os.environ.pop("MPLBACKEND", None)  # any other backend than the kernel's own would show no figure

project = "coastwaves"
author = copyright = "The coastwaves developers"
release = coastwaves.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "generated",
    "commands",
]
# The folder `course` is a link to the notebooks. The stored tables are parts of other pages.
exclude_patterns = ["_build", "**/.ipynb_checkpoints", "evidence/table.md", "speed/*.md"]

myst_enable_extensions = ["amsmath", "colon_fence", "dollarmath"]
myst_heading_anchors = 3

# An example that fails is a warning, so -W fails the build and still lists every other fault.
nb_execution_mode = "force"
nb_execution_show_tb = True
nb_execution_timeout = 300
nb_merge_streams = True
nb_output_stderr = "remove"
# A page has no kernel, so a figure with sliders shows as its picture.
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
nb_ipywidgets_js: dict[str, dict[str, str]] = {}

default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_numpy_docstring = False
napoleon_use_param = napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_title = "coastwaves"
html_theme = "pydata_sphinx_theme"
html_theme_options = {
    "navbar_center": [],
    "secondary_sidebar_items": {"reference/interface": ["page-toc"]},
    "footer_end": [],
}
html_sidebars = {"**": ["contents"]}
html_context = {"default_mode": "light"}
html_copy_source = False
templates_path = ["templates"]
html_static_path = ["static"]
html_css_files = ["manual.css"]
