FROM current_sections s
WHERE status = 'renew' OR status = 'not_assessed' AND EXISTS (
    FROM section_zones z
    WHERE z.imo = s.imo AND z.survey_date = s.survey_date AND z.section = s.section
        AND (z.zone LIKE '%flange') = (s.criterion = 'annex_12')
        AND (z.status = 'renew' OR z.status = 'not_assessed' AND z.worst_item_pct >= z.limit_pct)
)
