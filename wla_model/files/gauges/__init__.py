"""Gauges' records of flow, and the design low flow that they give to a river."""
