"""Before the field work: what a test would tell, from guessed properties."""
