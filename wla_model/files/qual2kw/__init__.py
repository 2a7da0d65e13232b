"""Models of QUAL2Kw 5 (.q2k)."""
