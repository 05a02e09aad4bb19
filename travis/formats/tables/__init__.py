"""Tables as people write them: CSV and workbooks, their headers, and the sites in their rows."""
