"""The chapter on [tests]."""
