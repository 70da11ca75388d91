"""The working of one cell, for the calculation sheet: the models' own arithmetic, recorded as it is done."""
