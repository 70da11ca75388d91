"""The chapter on [sensitivity]."""
