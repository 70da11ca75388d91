"""From bytes to text, TOML, numbers, units and tables. It knows no study and no model."""
