"""What the analyses share. `analysis.py` says what each must provide."""
