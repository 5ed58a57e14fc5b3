"""MkDocs hook: the README is the home page, and links may lead out of docs/.

Links are written as they work in the repository. A file outside docs/ that a page links to is
copied into the site. A link to a file that does not exist is left for MkDocs to report.
"""

import logging
import posixpath
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

LOG = logging.getLogger("mkdocs.hooks.site")
ROOT = Path(__file__).resolve().parents[1]
HOME = "index.md"
COPIES = "repository/"
#: Code, which stays as it is, or the path in a Markdown link or an HTML attribute.
LINK = re.compile(
    r"(?P<ticks>`+).*?(?P=ticks)"
    r"""|(?P<opening>\]\(|\b(?:src|href)=")(?P<path>[^\s#:()"/][^\s#:()"]*)(?=[\s#)"])""",
    re.DOTALL,
)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the README, and every file outside docs/ that can be reached by links."""
    pages = list(files.documentation_pages())

    def add(path: str) -> str:
        address = _address(path)
        if files.get_file_from_path(address) is None:
            inclusion = InclusionLevel.INCLUDED if address == HOME else InclusionLevel.NOT_IN_NAV
            file = File.generated(
                config, address, abs_src_path=str(ROOT / path), inclusion=inclusion
            )
            files.append(file)
            if file.is_documentation_page():
                pages.append(file)
        return address

    add("README.md")
    while pages:
        page = pages.pop()
        _relinked(page.content_string, page, add)
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Point each link at the place that its file has in the site."""
    return _relinked(markdown, page.file, _address)


def on_page_content(html: str, **_: object) -> str:
    """Remove two blemishes from the rendered page."""
    # The API reference puts a dash after each name, even if no description follows.
    html = re.sub(r'\u2013(?=\s*<div class="doc-md-description">\s*</div>)', "", html)
    # GitHub needs a backslash before a bar in a table's code, but MkDocs would show it.
    return re.sub(r"<td\b.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)


def _address(path: str) -> str:
    """Return where a file of the repository goes in the site."""
    if path == "README.md":
        return HOME
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    # A browser shows a text file, but downloads one whose type it does not know.
    return COPIES + path + (".txt" if Path(path).suffix in ("", ".py", ".toml") else "")


def _relinked(markdown: str, page: File, address_of: Callable[[str], str]) -> str:
    folder = Path(page.abs_src_path or "").resolve().parent

    def relink(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = (folder / unquote(match["path"])).resolve()
        if not (target.is_file() and target.is_relative_to(ROOT)):
            if match["opening"] != "](":  # MkDocs does not check HTML
                LOG.warning("%s links to %s, which is not a file", page.src_uri, match["path"])
            return match[0]
        address = address_of(target.relative_to(ROOT).as_posix())
        return match["opening"] + posixpath.relpath(address, posixpath.dirname(page.src_uri) or ".")

    return LINK.sub(relink, markdown)
