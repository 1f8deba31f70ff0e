-- A failure yields only to a later verdict from at least four fifths as many gauged members. A pass is not
-- displaced by a much thinner survey that could not be assessed.
WITH unlifted AS (
    SELECT *, members_gauged >= 0.8 * max(members_gauged) OVER (PARTITION BY imo, section, criterion) AS thorough
    FROM section_results r
    WHERE NOT EXISTS (
        FROM section_results later
        WHERE later.imo = r.imo AND later.section = r.section AND later.criterion = r.criterion
            AND later.survey_date > r.survey_date AND later.status <> 'not_assessed'
            AND (later.members_gauged >= 0.8 * r.members_gauged OR r.status <> 'renew')
    )
)
FROM unlifted
QUALIFY row_number() OVER (
    PARTITION BY imo, section, criterion ORDER BY status = 'renew' DESC, thorough DESC, survey_date DESC
) = 1
