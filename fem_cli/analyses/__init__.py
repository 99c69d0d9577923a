"""One module for each type of analysis, from a model and its settings to tables."""
