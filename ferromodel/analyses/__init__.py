"""The analyses, one module or folder each. `registry.py` lists them, and `shared/` holds what they share."""
