"""DISPLIB, the public format for train dispatching problems and their solutions."""
