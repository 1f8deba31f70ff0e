-- A condition that is recorded again under its reference has been postponed or imposed anew: the latest date holds.
WITH imposed AS (
    SELECT imo, lower(reference) AS called, arg_max(reference, date) AS reference, max(date) AS date,
        min(due) AS due, min("by") AS "by", count(DISTINCT item_id) AS items,
        string_agg(DISTINCT subject, '; ' ORDER BY subject) AS subjects, min(note) AS note
    FROM (
        SELECT *, coalesce(item || ' ' || side, space, section) AS subject
        FROM stored.decided WHERE decision = 'condition_of_class'
        QUALIFY date = max(date) OVER (PARTITION BY imo, lower(reference))
    )
    GROUP BY imo, called
)
SELECT *, (
    SELECT min(l.date) FROM stored.decided l
    WHERE l.decision = 'condition_lifted' AND l.imo = i.imo AND lower(l.reference) = i.called AND l.date >= i.date
) AS lifted_on
FROM imposed i
