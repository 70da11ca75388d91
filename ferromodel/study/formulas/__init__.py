"""Expressions, and how their operations carry units."""
