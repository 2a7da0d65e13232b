"""From a project to flow, depth and velocity on a grid."""
