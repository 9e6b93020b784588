"""A branch and bound on the sums of flows. Its nodes are far cheaper than SCIP's, as it has a row for each ladder."""
