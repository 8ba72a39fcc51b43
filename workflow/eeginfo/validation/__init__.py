"""Simulations that measure each test's type I error rate and power, for docs/calibration.md."""
