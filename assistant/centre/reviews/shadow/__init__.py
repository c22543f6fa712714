"""Our advice beside what another dispatch system did."""
