"""The report: one document, and its writers for PDF, HTML and workbooks."""
