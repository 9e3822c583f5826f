select
    on_the_run.tenor_years,
    calendar.market_day_number,
    repo_specialness.specialness_bp as value_bp,
    100 * repo_specialness.is_borrowed::double as borrowed_pct
from on_the_run
inner join
    repo_specialness
    on on_the_run.date = repo_specialness.date and on_the_run.cusip = repo_specialness.cusip
inner join calendar on on_the_run.date = calendar.date
where on_the_run.run_rank = 0 and calendar.is_market_day and on_the_run.date between $first_day and $last_day
