"""The chapter on [reliability]."""
