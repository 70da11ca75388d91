"""The chapter on the variables that are fitted to material tests."""
