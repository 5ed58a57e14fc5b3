"""The files that a solve writes: checked before the search, each written atomically."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from ...data import InputError, Instance, write_solution
from ...data.files import check_writable, write_atomically
from ...data.outputs import records
from ...data.outputs.view import SolutionView
from ..console import complain, inform, to_json

OUTPUT_SUFFIXES: tuple[str, ...] = (".sol", ".json", ".csv", ".geojson")
PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
REPORT_SUFFIXES = (".html", ".htm")


@dataclass(frozen=True)
class Destinations:
    outputs: list[Path]
    plot: Path | None
    report: Path | None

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

    def check_formats(self, instance: Instance) -> None:
        for path in self.outputs:
            if path.suffix.lower() == ".geojson" and not records.is_geographic(instance):
                raise InputError(
                    f"--output {path}: GeoJSON needs latitude and longitude, "
                    f"which {instance.name} does not have"
                )

    def save_solution(self, view: SolutionView, *, quiet: bool = False) -> bool:
        """Write every output, whatever happens to the others. Return whether all were written."""
        written = [_attempt(_write_output, path, view, quiet) for path in self.outputs]
        return all(written)

    def illustrate(self, view: SolutionView) -> bool:
        """Write the picture and the report, whose libraries are slow to load."""
        written = True
        if self.plot:
            from ...data.outputs.picture import write_picture

            written &= _attempt(write_picture, self.plot, view)
        if self.report:
            from .report import write_report

            written &= _attempt(write_report, self.report, view)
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


def _write_output(path: Path, view: SolutionView) -> None:
    match path.suffix.lower():
        case ".sol":
            write_solution(path, view.solution, view.evaluation.cost)
        case ".json":
            write_atomically(path, to_json(records.solution_record(view)))
        case ".csv":
            write_atomically(path, records.stop_table(view))
        case ".geojson":
            write_atomically(path, to_json(records.feature_collection(view)))
