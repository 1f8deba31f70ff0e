SELECT *,
    CASE
        WHEN probable_renewal THEN 'Probable unrecorded renewal: the history starts again.'
        WHEN renewed_mm IS NOT NULL THEN 'Renewed at this survey: the rates are of the old steel.'
        WHEN previous_date > survey_date - INTERVAL 6 MONTH THEN 'Under six months since the previous gauging.'
    END AS note
FROM stored.items
