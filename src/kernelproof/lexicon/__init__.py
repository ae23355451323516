"""The words that we read in a paper. No other package holds a pattern of them."""
