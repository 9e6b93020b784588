"""A study from a GTFS feed."""
