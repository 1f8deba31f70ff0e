FROM stored.questions WHERE asked_on <= as_of_day() OR state = 'answered'
