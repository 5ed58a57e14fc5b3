"""The switches of `guided`."""

from dataclasses import dataclass

from ...data import InputError
from ..ranges import require, require_switch
from ..settings.record import GuidedSettings


@dataclass(frozen=True, kw_only=True)
class GuidedParameters:
    """Switches for measuring what the parts of ``guided`` are worth. It needs no tuning.

    Attributes
    ----------
    path_relinking
        Without it there is no pool, and the run anneals one solution and then its regions.
    local_search
        Whether each ruin and recreate is followed by local search.
    overload
        Whether routes may pass the capacity, at a price, on the way to a solution.
    restart_patience
        How many children in a row may fail to improve on the best before the pool restarts. The
        guidance scales it. Unless it is the default, it replaces that of the settings.
    settings
        To run with these, in place of those that the guidance would choose.
    """

    path_relinking: bool = True
    local_search: bool = True
    overload: bool = True
    restart_patience: int = GuidedSettings.restart_patience
    settings: GuidedSettings | None = None

    def __post_init__(self) -> None:
        for switch in ("path_relinking", "local_search", "overload"):
            require_switch(self, switch)
        require(self, "restart_patience", 1, 1e15, whole=True)
        if not isinstance(self.settings, GuidedSettings | None):
            raise InputError(f"settings must be GuidedSettings, not {type(self.settings).__name__}")
