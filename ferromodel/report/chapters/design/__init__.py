"""The chapter on [design]."""
