"""Checks that need the whole study, one file for each kind of question, and the account of how it was read."""
