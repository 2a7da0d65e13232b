"""GIS layers in and out: lines become reaches, and points what stands on them."""
