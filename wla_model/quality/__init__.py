"""From hydraulics and loads to concentrations."""
