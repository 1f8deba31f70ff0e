SELECT s.ship_type, round((t.survey_date - s.delivered) / 365.25) AS age_years, t.member,
    count(DISTINCT imo) AS ships,
    sum(items)::BIGINT AS items,
    weighted_avg(mean_diminution_mm, items) AS mean_diminution_mm,
    weighted_avg(mean_diminution_pct, items) AS mean_diminution_pct,
    weighted_avg(short_term_mm_per_year, items) AS short_term_mm_per_year,
    weighted_avg(long_term_mm_per_year, items) AS long_term_mm_per_year
FROM member_trends t JOIN ships s USING (imo)
WHERE items > 0
GROUP BY ALL
