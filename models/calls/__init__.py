"""Hospitalization and time on scene."""
