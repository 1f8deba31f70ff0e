FROM files WHERE outcome IN ('quarantined', 'waiting') AND replaced_by IS NULL
