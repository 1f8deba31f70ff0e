"""What may be believed of a table that was recognised from a picture, and what a person is asked."""
