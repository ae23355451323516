"""Verdicts to text, JSON, SARIF and HTML, and evidence to a certificate."""
