"""Filling in the templates in the folder `page`. Users' text is escaped wherever it goes."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...data.common.files import write_atomically


def write_page(path: Path, template: str, values: dict[str, Any]) -> None:
    page = _templates().get_template(template).render(values)
    write_atomically(path, page.encode(errors="replace"))


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("page")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    templates.filters["css_string"] = _css_string
    return templates


def _css_string(text: str) -> str:
    """Spell out every character, so that none can end the string or the style sheet."""
    return "".join(f"\\{ord(character):06x}" for character in text)
