"""The third step: what a model has learned, as SHAP values, pictures and guidance."""
