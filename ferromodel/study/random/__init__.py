"""Random variables, and the tests and factor files that they can come from."""
