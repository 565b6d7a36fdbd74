"""Gather the site's sources in the build folder: the pages, the references and the gallery.

The pages are plain Markdown, so that they read well in the repository. All that only Sphinx
understands is added to their copies here.
"""

import inspect
import re
import shutil
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx_gallery.scrapers import figure_rst

import sirqs_gt as sq
from sirqs_gt.cli.entry import build_parser

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("docs/*.md"), ROOT / "datasets/README.md", ROOT / "figures/claims.md"]
NAMES = [name for name in sq.__all__ if name != "__version__"]
MADE_BY_USERS = ("Model", "Parameters", "SIRQSState", "SetRates", "SetState", "Transition")


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def _heading(text: str, mark: str) -> str:
    return f"{text}\n{mark * len(text)}"


def _contents(*entries: str, caption: str = "") -> str:
    options = ":hidden:\n" + (f":caption: {caption}\n" if caption else "")
    return "\n```{toctree}\n" + options + "\n" + "\n".join(entries) + "\n```\n"


def _copy_of(page: Path, folder: Path) -> str:
    """Return a page's text, and copy the files that it shows or links to."""
    text = page.read_text("utf-8")
    for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"#]+)', text):
        target = (page.parent / link).resolve()
        if target == ROOT / "docs/gallery":
            text = text.replace(f"]({link})", "](/gallery/index.rst)")
        elif target == ROOT / "README.md":
            text = text.replace(f"]({link}", "](/index.md")
        elif target.is_dir():  # A site has no page for a folder.
            text = re.sub(rf"\[([^\]]*)\]\({re.escape(link)}\)", r"\1", text)
        elif target.is_file() and target not in PAGES:
            copy = folder / target.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(target, copy)
    return text


def _reference_of(name: str) -> str:
    value = getattr(sq, name)
    if inspect.isfunction(value):
        body = f".. autofunction:: {name}"
    elif not inspect.isclass(value):
        body = f".. py:data:: {name}\n\n   The paper's `Model`.\n\n   ::\n\n"
        body += "".join(f"      {line}\n" for line in repr(value).splitlines())
    elif issubclass(value, Exception | dict):
        body = f".. autoclass:: {name}()"
    else:
        body = f".. autoclass:: {name}{'' if name in MADE_BY_USERS else '()'}"
        body += "\n   :members:\n   :inherited-members:"
    return f"{_heading(name, '=')}\n\n.. currentmodule:: sirqs_gt\n\n{body}\n"


def _command_reference(parser: ArgumentParser) -> str:
    parts = [_heading(parser.prog, "="), parser.description, f"::\n\n   {parser.usage}"]
    parts += ["For example:", f".. code-block:: sh\n\n   {parser.epilog.splitlines()[-1].strip()}"]
    parts.append(f".. program:: {parser.prog}")
    for group in parser._action_groups:
        actions = [each for each in group._group_actions if each.dest != "help"]
        parts += [_heading(group.title.capitalize(), "-")] if actions else []
        for each in actions:
            value = "" if each.nargs == 0 else each.metavar or each.dest.upper()
            text = each.help.replace("%%", "%")
            parts.append(f".. option:: {' '.join([*each.option_strings, value])}")
            parts.append(f"   {text[0].upper()}{text[1:]}.")
    return "\n\n".join(parts) + "\n"


def gather(app: Sphinx, config: Config) -> None:
    """Fill the source folder. The README's table of pages gives the order of the site."""
    folder = Path(app.srcdir)
    (commands,) = (each.choices for each in build_parser()._actions if each.choices)
    texts = {str(page.relative_to(ROOT)): _copy_of(page, folder) for page in PAGES}

    home = _copy_of(ROOT / "README.md", folder)
    listed = re.findall(r"^\| \[([^\]]*)\]\((docs/[\w-]+\.md|/gallery/index\.rst)\)", home, re.M)
    texts["index.md"] = home + _contents(*(f"{title} <{page}>" for title, page in listed))
    texts["docs/input.md"] += _contents("/datasets/README")
    texts["docs/paper.md"] += _contents("/figures/claims")
    texts["docs/commands.md"] += _contents(*(f"/commands/{each}" for each in commands))
    texts["docs/api.md"] = re.sub(
        rf"(?<!\[)`({'|'.join(NAMES)})`", r"{py:obj}`~sirqs_gt.\1`", texts["docs/api.md"]
    ) + _contents(*(f"/{_page_of(name)}" for name in sorted(NAMES, key=str.lower)))
    texts |= {f"{_page_of(name)}.rst": _reference_of(name) for name in NAMES}
    texts |= {f"commands/{each}.rst": _command_reference(commands[each]) for each in commands}
    for path, text in texts.items():
        _write(folder / path, text)

    # A script runs in its own folder, and names data as from the root of the clone.
    shutil.copytree(ROOT / "docs/gallery", folder / "scripts", dirs_exist_ok=True)
    for file in ROOT.glob("datasets/*.csv"):
        _write(folder / "scripts/datasets" / file.name, file.read_text("utf-8"))


def _page_of(name: str) -> str:
    # Some file systems cannot tell Fit from fit.
    return f"{'functions' if name.islower() else 'classes'}/{name}"


def saved_pictures(block: Any, running: dict[str, Any], gallery: dict[str, Any]) -> str:
    """Show in the gallery the PNG files that a script saved."""
    saved = sorted(Path(running["src_file"]).parent.glob("*.png"))
    shown = [shutil.move(picture, next(running["image_path_iterator"])) for picture in saved]
    return str(figure_rst(shown, gallery["src_dir"]))


def setup(app: Sphinx) -> None:
    app.connect("config-inited", gather, priority=1)
