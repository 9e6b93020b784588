"""What the workflow runs: plan the stages of every scenario, do them in batches, and gather the results."""
