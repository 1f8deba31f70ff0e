FROM stored.decided
