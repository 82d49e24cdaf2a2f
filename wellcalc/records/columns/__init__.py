"""From a sheet to columns: where its table is, what each heading means, and its numbers."""
