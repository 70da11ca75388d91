"""The language of a study: names, expressions, the grid, random variables and their scope. It knows no analysis."""
