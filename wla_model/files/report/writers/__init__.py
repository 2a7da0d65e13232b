"""Each module's `write` turns a document into the content of a file, in steps."""
