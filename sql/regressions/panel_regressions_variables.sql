select
    name,
    list(date) as dates,
    list(value) as observations
from internal.panel_variables
group by name
