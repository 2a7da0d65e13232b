"""The methods that solve a study, each a generator of snapshots."""
