-- A flag stays until a survey judges the item again. The same rule as rules/rates.py `standing`.
WITH marked AS (
    SELECT imo, item, side, survey_date, status,
        status <> 'not_assessed' AS judged,
        readings > 0 OR renewed_mm IS NOT NULL AS seen,
        judged AND (readings > general_readings OR renewed_mm IS NOT NULL) AS judged_locally,
        status = 'renew' AND renewed_mm IS NULL AND NOT coalesce(gauged_mm < renewal_mm, false) AS failed_locally
    FROM stored.items
),
dated AS (
    SELECT imo, item, side,
        max(survey_date) AS listed_on,
        max(survey_date) FILTER (seen) AS seen_on,
        max(survey_date) FILTER (judged) AS judged_on,
        max(survey_date) FILTER (status IN ('renew', 'annual_gauging')) AS flagged_on,
        max(survey_date) FILTER (status = 'renew') AS renew_on,
        max(survey_date) FILTER (judged_locally) AS judged_locally_on,
        max(survey_date) FILTER (judged_locally AND failed_locally) AS failed_locally_on
    FROM marked
    GROUP BY imo, item, side
),
standing AS (
    SELECT imo, item, side,
        CASE
            WHEN failed_locally_on = judged_locally_on THEN renew_on
            WHEN flagged_on = judged_on THEN flagged_on
            ELSE coalesce(seen_on, listed_on)
        END AS survey_date
    FROM dated
)
FROM stored.items SEMI JOIN standing USING (imo, item, side, survey_date)
