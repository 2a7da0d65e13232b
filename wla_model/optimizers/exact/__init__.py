"""The exact methods: linear and mixed-integer programmes over the load response."""
