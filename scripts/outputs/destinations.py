"""The files that `solve` and `check` write: checked beforehand, each written atomically."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from ...data import InputError, Instance
from ...data.common.files import check_writable
from ...data.outputs.saving import OUTPUT_SUFFIXES, check_format, save
from ...data.outputs.view import SolutionView
from ..console import complain, inform

PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
REPORT_SUFFIXES = (".html", ".htm")


@dataclass(frozen=True)
class Destinations:
    outputs: list[Path]
    plot: Path | None
    report: Path | None
    driver_pages: Path | None = None

    def check_paths(self, inputs: Collection[Path]) -> None:
        """Refuse a path that cannot be written, or whose writing would destroy another file."""
        wanted = [("--output", path, OUTPUT_SUFFIXES) for path in self.outputs]
        wanted += [("--plot", self.plot, PLOT_SUFFIXES)] if self.plot else []
        wanted += [("--report", self.report, REPORT_SUFFIXES)] if self.report else []
        for option, path, suffixes in wanted:
            if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
                raise InputError(f"{option} {path} would overwrite an input file")
            if path.suffix.lower() not in suffixes:
                raise InputError(f"{option} {path}: the name must end in {', '.join(suffixes)}")
            check_writable(path)
        if folder := self.driver_pages:
            if folder.exists() and not folder.is_dir():
                raise InputError(f"--driver-pages {folder} is a file, where a folder is needed")
            check_writable(folder / "route.html")

    def check_formats(self, instance: Instance) -> None:
        for path in self.outputs:
            check_format(path, instance)

    def save_solution(self, view: SolutionView, *, quiet: bool = False) -> bool:
        """Write every output, whatever happens to the others. Return whether all were written."""
        written = [_attempt(save, path, view, quiet) for path in self.outputs]
        return all(written)

    def illustrate(self, view: SolutionView) -> bool:
        """Write the picture and the pages, whose libraries are slow to load."""
        written = True
        if self.plot:
            from ...data.outputs.picture import write_picture

            written &= _attempt(write_picture, self.plot, view)
        if self.report:
            from .report import write_report

            written &= _attempt(write_report, self.report, view)
        if self.driver_pages:
            from .driver_pages import write_driver_pages

            written &= _attempt(write_driver_pages, self.driver_pages, view)
        return written


def _attempt(
    write: Callable[[Path, SolutionView], None], path: Path, view: SolutionView, quiet: bool = False
) -> bool:
    try:
        write(path, view)
    except (InputError, OSError) as error:
        complain(f"{path} was not saved: {error}")
        return False
    if not quiet:
        inform(f"Saved {path}")
    return True
