"""Intake, closing, decisions and publishing: where the other packages meet."""
