-- The stored verdict, and what only the calendar changes: retirement, a survey falling overdue, and questions coming up.
WITH latest AS (
    SELECT *, coalesce(retired > as_of_day(), true) AS in_service,
        in_service AND as_of_day() > overdue_after AS survey_overdue
    FROM ships JOIN ship_verdicts USING (imo)
    QUALIFY as_of = max(as_of) OVER (PARTITION BY imo)
), asked AS (
    SELECT imo, count(*) AS waiting FROM stored.questions
    WHERE state = 'open' AND holds AND asked_on <= as_of_day() GROUP BY imo
)
SELECT * REPLACE (
    if(survey_overdue AND status = 'ok', 'not_assessed', status) AS status,
    concat_ws(
        ' ',
        verdict,
        if(survey_overdue, 'Nothing on record covers the renewal survey due on ' || uncovered_survey || '.', NULL),
        waiting || if(waiting = 1, ' question is open.', ' questions are open.')
    ) AS verdict
), coalesce(waiting, 0) AS open_questions
FROM latest LEFT JOIN asked USING (imo)
