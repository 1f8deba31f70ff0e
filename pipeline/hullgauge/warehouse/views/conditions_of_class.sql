-- A condition that is recorded again under its reference before it is lifted has been postponed: the latest date holds.
WITH imposed AS (
    SELECT *, lower(reference) AS called, coalesce(item || ' ' || side, space, section) AS subject, (
        SELECT min(l.date) FROM stored.decided l
        WHERE l.decision = 'condition_lifted' AND l.imo = i.imo AND lower(l.reference) = lower(i.reference)
            AND l.date >= i.date
    ) AS lifted_on
    FROM stored.decided i WHERE decision = 'condition_of_class'
)
SELECT imo, min(reference) AS reference, date, min(due) AS due, min("by") AS "by", count(DISTINCT item_id) AS items,
    string_agg(DISTINCT subject, '; ' ORDER BY subject) AS subjects, min(note) AS note, lifted_on
FROM (FROM imposed QUALIFY date = max(date) OVER (PARTITION BY imo, called, lifted_on))
GROUP BY imo, called, date, lifted_on
