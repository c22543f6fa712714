"""The models of hospitalization and time on scene."""
