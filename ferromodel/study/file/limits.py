"""Limits that turn a slip of the keyboard into a quick refusal. All lie far above real use."""

AXES = 16
AXIS_VALUES = 50_000_000
CELLS = 10**9
EVALUATIONS = 10**12
RANDOM_VARIABLES = 500
EXPRESSION_CHARACTERS = 20_000
EXPRESSION_DEPTH = 600
DEFINITION_DEPTH = 60
