"""The papers' candidates beside our models, on the same folds."""
