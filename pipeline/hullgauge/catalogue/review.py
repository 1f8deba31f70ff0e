"""The columns of flags, their clearings, decisions and questions."""

from hullgauge.catalogue import vocabulary as words
from hullgauge.catalogue.column import Column

COLUMNS = (
    Column("flag", "text", "What is wrong with an item, a section or the ship's surveys.", words.FLAG_KINDS),
    Column("raised_on", "date", "The day of the evidence that holds a flag."),
    Column("points", "text", "The named points that failed, which better readings must cover."),
    Column("readings_needed", "integer", "How many passing readings confirm that the steel is sound."),
    Column("cleared_on", "date", "The day from which a flag no longer stands."),
    Column("cause", "text", "What cleared a flag.", words.CLEARING_CAUSES),
    Column("detail", "text", "The same in words, with its figures, file or author."),
    Column("decision_id", "text", "Identifies a decision by what it says, so that one sent twice is one."),
    Column("text", "text", "The question in words."),
    Column("choices", "text", "The answers that a question takes, separated by commas."),
    Column("suggested", "text", "The likeliest of the choices. Empty where nothing points to one."),
    Column("holds", "boolean", "Whether a flag or a verdict waits for the answer."),
    Column("asked_on", "date", "The day from which a question matters."),
    Column("file_name", "text", "The name of the file that a question is about."),
    Column("place", "text", "A cell or a page of a file."),
    Column("seen", "text", "What stands there."),
    Column("picture", "text", "The path of a picture of the place, under HULLGAUGE_HOME."),
    Column("subjects", "text", "The items, spaces or sections that a condition of class names."),
    Column("lifted_on", "date", "The day on which a condition of class was lifted."),
    Column(
        "superseded_as",
        "text",
        "Why a reading does not count: a later issue `replaced` it, other values `corrected` it, it is a `repeat`, "
        "it is `held` until a question is answered, or a person set it aside as `wrong` or as a `copy`.",
        ("replaced", "corrected", "repeat", "held", "wrong", "copy"),
    ),
    Column("open_questions", "integer", "Open questions that hold a flag or a verdict."),
)
