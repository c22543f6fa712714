"""The forecast of incidents by road segment."""
