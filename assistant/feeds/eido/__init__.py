"""NENA's Emergency Incident Data Object, version 1.0 (NENA-STA-021)."""

from assistant.feeds.eido.reading import is_eido, updates_in

__all__ = ["is_eido", "updates_in"]
