"""Results besides the plots of a study: the time run, the balances, and the parts that they share."""
