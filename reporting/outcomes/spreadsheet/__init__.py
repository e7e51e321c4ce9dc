"""A hospital's spreadsheet of outcomes: read, matched to patients, previewed, then recorded."""
