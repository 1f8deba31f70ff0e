FROM stored.flags
