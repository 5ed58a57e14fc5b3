"""Where a run's settings come from: the caller, the guidance or the defaults."""

from dataclasses import replace

from ..search import Setup
from ..settings.features import Descent
from ..settings.record import GuidedSettings
from ..settings.rules import SettingsChoice


def choose_settings(setup: Setup, descent: Descent | None) -> SettingsChoice:
    """Choose the settings. `descent` is None until the run's first descent has ended."""
    parameters, rules = setup.parameters, setup.guidance.settings if setup.guidance else None
    if parameters.settings is not None:
        choice = SettingsChoice(parameters.settings, "given")
    elif rules is None:
        choice = SettingsChoice.default("no guidance has rules for them")
    elif descent is None:
        choice = SettingsChoice.default("the run ended before it could choose")
    else:
        choice = rules.choose(descent.features())
    if parameters.restart_patience == GuidedSettings.restart_patience:
        return choice
    patience = parameters.restart_patience
    return replace(choice, settings=replace(choice.settings, restart_patience=patience))
