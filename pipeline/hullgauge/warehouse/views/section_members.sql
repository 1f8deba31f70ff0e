FROM stored.members
