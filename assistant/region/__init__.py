"""A region: the roads, stations and hospitals of one centre, built from open data."""
