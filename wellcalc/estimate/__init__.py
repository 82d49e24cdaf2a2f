"""From measurements to properties: diagnosis, straight lines and fits."""
