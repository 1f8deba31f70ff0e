-- Without a sister_group, ships of one type and the same main dimensions are taken for sisters.
WITH latest AS (
    SELECT t.*, (t.survey_date - s.delivered) / 365.25 AS age_years,
        coalesce(s.sister_group, s.ship_type || ' ' || s.length_m || ' x ' || s.breadth_m || ' x ' || s.depth_m)
            AS sister_group
    FROM member_trends t JOIN ships s USING (imo)
    WHERE items > 0
    QUALIFY survey_date = max(survey_date) OVER (PARTITION BY imo, member)
)
SELECT *,
    avg(long_term_mm_per_year) OVER (
        PARTITION BY sister_group, member
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW
    ) AS sisters_mm_per_year
FROM latest
WHERE sister_group IS NOT NULL
