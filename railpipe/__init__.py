"""Railway capacity, timetables and investment, in batch."""
