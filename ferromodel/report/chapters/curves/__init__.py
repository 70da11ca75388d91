"""The chapter on [curves]."""
