"""From columns of dates, clock times and elapsed times to the time of each reading."""
