"""Running a command over many instances: finding, measuring, recording, scoring, plotting."""
