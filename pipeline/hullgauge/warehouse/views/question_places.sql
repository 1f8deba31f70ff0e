FROM stored.question_places
