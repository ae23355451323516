"""Each prover takes a relation and gives an outcome, or None for "not mine".

It raises UnsupportedError where the relation is of its kind but beyond it; the message then
serves as the reason, unless a later prover settles the claim.
"""
