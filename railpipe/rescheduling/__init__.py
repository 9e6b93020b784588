"""Rescheduling: late starts, trains under way, and trains that keep an earlier timetable."""
