"""Running a command over many instances: finding them, measuring each run, scoring, plotting."""
