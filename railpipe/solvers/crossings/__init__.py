"""Bounds from one loop and the single line on both sides of it, where trains must either alternate or run in fleets."""
