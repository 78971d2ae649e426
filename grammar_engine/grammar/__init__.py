"""The one grammar model, its plain productions, their sets, and lints."""
