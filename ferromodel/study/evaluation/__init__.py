"""A study bound to arrays: its nominal values, its samples, and what each value depends on."""
