FROM stored.question_items
