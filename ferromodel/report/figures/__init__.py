"""One file for each family of figures, and the canvas that they share."""
