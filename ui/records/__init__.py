"""Looking back: the audit trail, and things to print."""
