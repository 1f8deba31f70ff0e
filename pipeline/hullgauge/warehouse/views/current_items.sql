-- Each item's latest row has the status that stands. Where that day did not gauge it, the figures are of `shown_on`.
WITH latest AS NOT MATERIALIZED (
    FROM stored.items
    SEMI JOIN (SELECT imo, item, side, max(survey_date) AS survey_date FROM stored.items GROUP BY ALL)
        USING (imo, item, side, survey_date)
    WHERE retired IS NULL OR retired > as_of_day()
)
SELECT * REPLACE (
    coalesce(open_pit_mm, least_pit_mm) AS least_pit_mm,
    coalesce(open_groove_mm, least_groove_mm) AS least_groove_mm,
    coalesce(open_edge_mm, least_edge_mm) AS least_edge_mm
)
FROM latest WHERE shown_on IS NULL
UNION ALL BY NAME
SELECT gauged.* REPLACE (
    coalesce(latest.standing_status, latest.status) AS status,
    if(latest.standing_status IS NULL, latest.reason, latest.standing_reason) AS reason,
    coalesce(latest.standing_due, latest.annual_gauging_due) AS annual_gauging_due,
    latest.clause AS clause,
    coalesce(latest.standing_mm, gauged.thickness_mm) AS thickness_mm,
    latest.held_on AS held_on,
    latest.held_readings AS held_readings,
    coalesce(latest.remarks, gauged.remarks) AS remarks,
    latest.coating AS coating,
    latest.renewal_mm AS renewal_mm,
    latest.annual_gauging_mm AS annual_gauging_mm,
    latest.limit_basis AS limit_basis,
    coalesce(latest.open_pit_mm, latest.least_pit_mm) AS least_pit_mm,
    coalesce(latest.open_groove_mm, latest.least_groove_mm) AS least_groove_mm,
    coalesce(latest.open_edge_mm, latest.least_edge_mm) AS least_edge_mm,
    latest.local_limit_mm AS local_limit_mm,
    latest.review AS review,
    latest.pit_found_on AS pit_found_on,
    latest.groove_found_on AS groove_found_on,
    latest.edge_found_on AS edge_found_on,
    latest.thin_found_on AS thin_found_on
)
FROM latest JOIN stored.items gauged
    ON (gauged.imo, gauged.item, gauged.side, gauged.survey_date) = (latest.imo, latest.item, latest.side, latest.shown_on)
