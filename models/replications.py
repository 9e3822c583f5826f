"""The papers' published figures beside ours."""

from models.vocabulary import day, flag, integer, key, number, table, text

_OWN = "that in unit"

replications = table(
    "replications",
    "One row a figure that one of the five papers publishes, beside ours on the paper's own dates.",
    key(text("paper", "Its short title.")),
    key(text("exhibit", "The table, figure or section.")),
    key(text("statistic", "The row and the figure.")),
    number("published", "The paper's value.", _OWN),
    number("reproduced", "Ours, from what is loaded; NULL if nothing is.", _OWN),
    text("unit", "The unit of both."),
    number("overlap_pct", "Our observations on the paper's dates, as a share of the paper's; at most 100."),
    text("verdict", "agrees, differs or too little data."),
    number("tolerance", "How far the two may be apart and agree.", _OWN),
    number("standard_error", "Ours, for a coefficient or an event study.", _OWN),
    text("note", "What is missing from ours, or what to know about the paper's."),
    text("authors", "The paper's authors."),
    day("first_date", "The start of the paper's sample."),
    day("last_date", "Its end."),
    flag("is_headline", "Whether it is one of the few that sum the paper up."),
    integer("position", "The order in which the papers print them.", "position"),
    dated_by=None,
)
