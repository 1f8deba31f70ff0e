WITH paired AS (
    SELECT *, lag(p) OVER (PARTITION BY imo, section ORDER BY survey_date) AS was FROM section_properties p
), timed AS (
    SELECT *, was.survey_date AS from_date,
        CASE WHEN from_date <= survey_date - INTERVAL 6 MONTH THEN (survey_date - from_date) / 365.25 END AS years
    FROM paired
)
SELECT *,
    100 * (1 - area_cm2 / as_built_area_cm2) AS area_loss_pct,
    (was.area_cm2 - area_cm2) / years AS area_cm2_per_year,
    (was.z_deck_m3 - z_deck_m3) / years AS z_deck_m3_per_year,
    (was.z_bottom_m3 - z_bottom_m3) / years AS z_bottom_m3_per_year
FROM timed
