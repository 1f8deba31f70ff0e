"""The general particulars of a thickness measurement report (IACS UR Z10.2 and Z10.4, Annex II), kept as written."""

from hullgauge.catalogue.column import Column

COLUMNS = (
    Column("ship_name", "text", "The ship's name, as the report gives it."),
    Column("class_no", "text", "The ship's class identity number."),
    Column("port_of_registry", "text", "The ship's port of registry."),
    Column("gross_tons", "text", "The ship's gross tonnage, as written."),
    Column("deadweight", "text", "The ship's deadweight, as written."),
    Column("date_of_build", "text", "The ship's date of build, as written."),
    Column("class_society", "text", "The ship's classification society."),
    Column("certified_by", "text", "Who certified the measuring firm."),
    Column("certificate_no", "text", "The number of the firm's certificate."),
    Column("certificate_valid", "text", "When the firm's certificate is valid, as written."),
    Column("place_of_measurement", "text", "Where the ship was gauged."),
    Column("first_measured", "text", "The first date of measurement, as written."),
    Column("last_measured", "text", "The last date of measurement, as written."),
    Column("survey_due", "text", "The special or intermediate survey that the report says is due."),
    Column("equipment", "text", "The measuring equipment."),
    Column("operator_qualification", "text", "The operator's qualification."),
    Column("operator", "text", "The operator's name."),
    Column("surveyor", "text", "The surveyor's name."),
    Column("sheets", "text", "How many sheets the report says it has."),
)

PARTICULARS = tuple(column.name for column in COLUMNS)
