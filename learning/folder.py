"""The files of a model folder."""

from pathlib import Path


class ModelFolder:
    def __init__(self, path: str | Path) -> None:
        path = Path(path)
        # Written by `train`
        self.model = path / "model.json"
        self.pairwise_model = path / "pairwise-model.json"
        self.held_out = path / "held-out.parquet"
        self.metrics = path / "metrics.csv"
        self.metrics_by_gap = path / "metrics-by-gap.csv"
        self.metrics_transfer = path / "metrics-transfer.csv"
        # Written by `explain`
        self.guidance = path / "guidance.json"
        self.importance = path / "importance.csv"
        self.summary = path / "summary.txt"
        self.importance_plot = path / "importance.png"
        self.beeswarm_plot = path / "beeswarm.png"
        self.dependence_plot = path / "dependence.png"
        self.pairwise_plot = path / "pairwise-beeswarm.png"
        # Written by `train` on a table of edges, then by `explain`
        self.edge_model = path / "edge-model.json"
        self.held_out_edges = path / "held-out-edges.parquet"
        self.edge_metrics = path / "edge-metrics.csv"
        self.edge_importance = path / "edge-importance.csv"
        self.edge_summary = path / "edge-summary.txt"
        self.edge_plot = path / "edge-beeswarm.png"
