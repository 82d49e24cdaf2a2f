"""From a file of any format to sheets: rows of text cells."""
