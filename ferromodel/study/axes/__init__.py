"""Typed values, the axes of the grid, and listed cases."""
