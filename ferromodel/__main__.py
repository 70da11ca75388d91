import sys

from .cli import as_a_process

sys.exit(as_a_process())
