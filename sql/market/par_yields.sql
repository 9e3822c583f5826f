-- Treasury's constant-maturity yields.

select
    *,
    internal.tenor_years(tenor) as tenor_years
from raw.par_yields_as_of('infinity')
where date between $first_day and $last_day
