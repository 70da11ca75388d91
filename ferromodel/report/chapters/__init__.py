"""What the report tells of each analysis: its findings, its figures and their captions, a folder for each.

`shared/chapter.py` says what a chapter provides, and `registry.py` lists them.
"""
