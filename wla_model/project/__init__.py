"""What a project is: its elements, units, graph, edits and checks."""
