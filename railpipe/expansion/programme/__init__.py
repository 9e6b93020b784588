"""Works over several periods."""
