"""The river's inputs as tables, in CSV files and workbooks."""
