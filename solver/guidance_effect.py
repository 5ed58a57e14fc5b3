"""What the guidance did in a run, in words."""

from ..data.common.errors import counted
from .guidance import Guidance
from .pairs.ranking import NeighbourChoice
from .search import Search
from .settings.rules import SettingsChoice


def describe_effect(guidance: Guidance | None, method: str, search: Search) -> str:
    if guidance is None:
        return "The guidance did nothing: it is off."

    def origin(part: str, name: str) -> str:
        return f" with the shipped {name}" if part in guidance.shipped_parts else ""

    if isinstance(neighbours := search.neighbours, NeighbourChoice):
        if neighbours.source == "learned":
            return f"The guidance ranked each stop's neighbours{origin('pairs', 'model')}."
        return f"The guidance did nothing: {neighbours.note}."
    if method not in ("guided", "guided-ms"):
        return f"The guidance did nothing: {method} does not use it."

    done, not_done = [], []
    if not (restarts := len(search.restart_thresholds)):
        not_done.append("its weights only time restarts, and this run had none")
    elif guidance.weights:
        done.append(f"timed {counted(restarts, 'restart')}" + origin("weights", "weights"))
    else:
        not_done.append("it has no weights to time the restarts")
    if isinstance(choice := search.settings, SettingsChoice):
        if choice.source == "learned":
            done.insert(0, "chose the settings" + origin("settings", "rules"))
        else:
            not_done.append(f"the search kept its {choice.source} settings")

    if done:
        sentences = [f"the guidance {' and '.join(done)}", *not_done]
    else:
        sentences = [f"the guidance did nothing: {not_done[0]}", *not_done[1:]]
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)
