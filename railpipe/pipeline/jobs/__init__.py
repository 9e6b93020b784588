"""Inside a job: do a batch of tasks and store their results, or gather what is stored."""
