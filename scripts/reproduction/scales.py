"""How much of the paper's work a reproduction does."""

from dataclasses import dataclass

from ..benchmark.planning import Budget


@dataclass(frozen=True, kw_only=True)
class Scale:
    name: str
    dataset_instances: int
    seeds: int
    xml_budget: Budget
    x_budget: Budget
    restart_patience: int  #: the paper's M
    baseline_factor: float = 1  #: multiplies the budget of `mns-ts`
    peers: tuple[str, ...] = ()  #: these run on X if they are installed
    every: int = 1  #: above 1, only every so many of the paper's instances run


SCALES = {
    # Counting iterations makes the results the same on every machine, however busy it is.
    "quick": Scale(
        name="quick",
        dataset_instances=1500,
        seeds=2,
        xml_budget=Budget(400, in_iterations=True),
        x_budget=Budget(200, in_iterations=True),
        restart_patience=50,  # with the paper's 4,000, no pool would restart
        baseline_factor=15,  # an iteration of `ms` takes about as long as 15 of `mns-ts`
    ),
    "paper": Scale(
        name="paper",
        dataset_instances=10_000,
        seeds=5,
        xml_budget=Budget(60, stop_at_reference=True),
        x_budget=Budget(2.4, per_customer=True),
        restart_patience=4000,
        peers=("hgs",),
    ),
}
