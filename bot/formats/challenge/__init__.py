"""Challenge THF reports (art. 14.2), typed by hand or saved from a spreadsheet."""
