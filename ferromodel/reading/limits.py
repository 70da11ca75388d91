"""How large a file may be. Each limit lies far above real use."""

TOML_BYTES = 2 * 2**20
TABLE_BYTES = 50 * 2**20
UNPACKED_BYTES = 200 * 2**20
TABLE_CELLS = 5_000_000
