"""The six classifiers that Herdianto et al. compare, and those of edges and of pairs."""

from importlib.util import find_spec
from typing import Any

from lightgbm import LGBMClassifier
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

EXPLAINED = "gradient-boosting"


def make_classifiers(seed: int) -> dict[str, Pipeline]:
    """Untrained classifiers by name. XGBoost is among them only when it is installed."""
    forest = RandomForestClassifier(min_samples_leaf=5, random_state=seed)
    classifiers = {
        "nearest-neighbours": _with_imputer(StandardScaler(), KNeighborsClassifier()),
        "decision-tree": _with_imputer(DecisionTreeClassifier(random_state=seed)),
        "random-forest": _with_imputer(forest),
        EXPLAINED: gradient_boosting(seed),
    }
    if find_spec("xgboost"):
        from xgboost import XGBClassifier

        classifiers["xgboost"] = _with_imputer(XGBClassifier(random_state=seed, n_jobs=1))
    classifiers["lightgbm"] = _with_imputer(LGBMClassifier(random_state=seed, n_jobs=1, verbose=-1))
    return classifiers


def gradient_boosting(seed: int) -> Pipeline:
    """The model that is stored and explained."""
    booster = GradientBoostingClassifier(
        init="zero",  # the classes are always of equal size
        n_estimators=250,
        max_depth=4,
        max_features=0.3,
        random_state=seed,
    )
    return _with_imputer(booster)


def edge_booster(seed: int) -> Pipeline:
    return _with_imputer(
        LGBMClassifier(max_depth=6, importance_type="gain", random_state=seed, n_jobs=1, verbose=-1)
    )


def pair_booster(seed: int) -> Pipeline:
    """Few and small trees, since every solve runs them on 60 pairs a stop."""
    booster = LGBMClassifier(
        n_estimators=80,
        num_leaves=24,
        learning_rate=0.15,
        min_child_samples=100,
        reg_lambda=20,
        max_delta_step=2,  # consecutive pairs are rare, and the first steps would overshoot
        importance_type="gain",
        random_state=seed,
        n_jobs=1,
        verbose=-1,
    )
    return _with_imputer(booster)


def _with_imputer(*steps: Any) -> Pipeline:
    """A missing feature gets the training median.

    Fit these on arrays: LightGBM and XGBoost refuse some names that a user's column may have.
    """
    imputer = SimpleImputer(strategy="median", keep_empty_features=True)
    return make_pipeline(imputer, *steps).set_output(transform="pandas")
