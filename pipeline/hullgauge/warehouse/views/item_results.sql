FROM stored.items
