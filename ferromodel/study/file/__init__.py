"""The study file as it was written: its schema, its limits, and the changes that `--set` makes to it."""
