"""A relation to a proof or a counterexample, with its evidence. One file for each method."""
