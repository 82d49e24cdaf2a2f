"""What the workbench asks of a scenario's text: views as plain data, edits that give a new text, and long work."""
