"""What a record's log-derivative says about the flow. `diagnose.diagnose` is the way in."""
