"""The papers' published figures beside ours."""

from models.vocabulary import day, flag, integer, key, number, table, text

_OWN = "that in unit"

replications = table(
    "replications",
    "Whether the papers' results come out on the data that is loaded. "
    "One row a figure that one of the five papers publishes, beside ours on the paper's own dates.",
    key(text("paper", "The paper's short title.")),
    key(text("exhibit", "The paper's table, figure or section.")),
    key(text("statistic", "The row of the exhibit, and the name of the figure in it.")),
    number("published", "The paper's value.", _OWN),
    number("reproduced", "Our value on the paper's dates; NULL if its data is not loaded.", _OWN),
    text("unit", "The unit of published, reproduced, tolerance and standard_error."),
    number("overlap_pct", "Our observations on the paper's dates, as a share of the paper's; at most 100."),
    text("verdict", "How our value compares with the paper's: agrees, differs or too little data."),
    number(
        "tolerance",
        "How far our value may be from the paper's and agree; NULL for an estimate without a standard error.",
        _OWN,
    ),
    number("standard_error", "The standard error of our value, for a coefficient or an event study.", _OWN),
    text("note", "What is missing from our value, or what to know about the paper's."),
    text("authors", "The paper's authors."),
    day("first_date", "The start of the paper's sample."),
    day("last_date", "The end of the paper's sample."),
    flag("is_headline", "Whether the figure is one of the few that sum the paper up."),
    integer("position", "The figure's place from 1, by paper and then by exhibit.", "position"),
    dated_by=None,
)
