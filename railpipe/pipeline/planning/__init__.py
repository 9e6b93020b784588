"""Before any job runs: check the study, list its tasks, and batch them into jobs."""
