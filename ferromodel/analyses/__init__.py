"""One module or folder for each analysis, and the loading, planning and running that they share.

`analysis.py` says what an analysis provides, and `registry.py` lists them.
"""
