"""What people state and are asked: decisions, questions, and the order of a report's issues."""
