FROM stored.clearings
