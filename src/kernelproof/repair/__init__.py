"""Find the smallest change to the source that makes a faulty formula true."""
