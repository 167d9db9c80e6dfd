"""The regressors of a model: calendar effects, holidays, outliers and the user's own."""
