"""The workbench: a page in the user's own browser, over the same API and the same scenario file as the commands."""
