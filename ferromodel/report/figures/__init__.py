"""What the figures of every chapter are drawn with."""
