"""What people read: receipts, verdicts, workings, the site and its papers."""
