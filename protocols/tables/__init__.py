"""Read a table from a spreadsheet or a text file, however it was saved. Start at `reading`."""
