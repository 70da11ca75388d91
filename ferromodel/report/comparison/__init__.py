"""Several studies side by side: what differs in them, and their results on the cells that they share."""
