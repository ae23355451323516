"""The one place that makes verdicts."""
