"""What a planner would write without railpipe: one direct model, handed to a general solver."""
