"""The chapter on [uncertainty]."""
