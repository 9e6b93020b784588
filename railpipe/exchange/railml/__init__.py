"""railML 2 at station level, in and out."""
