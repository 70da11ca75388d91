"""The chapter on [calibration]."""
