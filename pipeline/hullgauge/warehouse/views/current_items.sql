-- A flag stays until a survey judges the item again. The same rule as rules/rates.py `standing`.
WITH standing AS (
    SELECT imo, item, side,
        CASE
            WHEN arg_max(status, survey_date) FILTER (status <> 'not_assessed') IN ('renew', 'annual_gauging')
            THEN max(survey_date) FILTER (status <> 'not_assessed')
            ELSE coalesce(max(survey_date) FILTER (readings > 0 OR renewed_mm IS NOT NULL), max(survey_date))
        END AS survey_date
    FROM stored.items
    GROUP BY imo, item, side
)
FROM stored.items SEMI JOIN standing USING (imo, item, side, survey_date)
