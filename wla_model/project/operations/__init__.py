"""What drawing does to a river: pure functions from a project to a project. They refuse with `InputError`."""
