SELECT imo, survey_date, member,
    count(gauged_mm) AS items,
    avg(diminution_mm) AS mean_diminution_mm,
    avg(diminution_pct) AS mean_diminution_pct,
    avg(short_term_mm_per_year) AS short_term_mm_per_year,
    avg(long_term_mm_per_year) AS long_term_mm_per_year
FROM stored.items
GROUP BY imo, survey_date, member
