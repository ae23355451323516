"""Child processes, and limits on time and memory."""
