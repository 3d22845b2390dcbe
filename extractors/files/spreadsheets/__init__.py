"""Tables as triples: CSV, TSV and Excel workbooks. `reading.py` has the steps in their order."""
