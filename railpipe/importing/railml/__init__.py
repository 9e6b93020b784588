"""A study from railML 2, at station level."""
