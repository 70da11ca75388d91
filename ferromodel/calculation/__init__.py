"""One cell's arithmetic, recorded as a model does it, for the calculation sheet. It knows no particular model."""
