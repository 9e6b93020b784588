"""Speed, as ratios to general solvers in the same run."""
