"""The report that each training run writes."""
