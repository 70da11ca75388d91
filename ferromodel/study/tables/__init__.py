"""How a study names the columns of a table, and what their cells stand for."""
