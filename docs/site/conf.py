"""How Sphinx builds the manual. `make docs` runs it."""

import logging
import sys
import warnings
from pathlib import Path

from sirqs_gt import __version__

sys.path.insert(0, str(Path(__file__).parent))
logging.basicConfig()  # Otherwise a library of the theme turns on the log of every other library.
# The gallery shows what a script prints, where the path of this machine's source has no place.
warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"

project = html_title = "sirqs_gt"
release = __version__
extensions = [
    "gathering",
    "mathml",
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["scripts"]
smartquotes = False  # They would turn the two hyphens of a flag into a dash.

myst_enable_extensions = ["dollarmath", "html_image"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3

default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
numpydoc_show_class_members = False

sphinx_gallery_conf = {
    "examples_dirs": "scripts",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "image_scrapers": ["gathering.saved_pictures"],
    "capture_repr": (),
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": float("inf"),
    "show_signature": False,
}

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = html_copy_source = False
