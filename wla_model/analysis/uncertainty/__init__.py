"""Latin hypercube ensembles: what varies, where the samples are solved, and what they show."""
