-- Each on-the-run issue's next issue date and specialness, as known on each day.
with numbered as (
    select
        *,
        -- Issues are due on the 15th or at a month's end, and slip past weekends and holidays.
        if(
            day(issue_date) between 10 and 22,
            date_trunc('month', issue_date)::date + 14,
            last_day(issue_date - 9)
        ) as due_date,
        lead(issue_date) over by_issue as next_issue_date,
        lead(known_date) over by_issue as next_known_date
    from internal.cycles
    where not is_doubtful
    window by_issue as (partition by tenor_years order by issue_date, cusip)
),

gaps as (
    select
        *,
        date_diff('month', lag(due_date) over (partition by tenor_years order by issue_date, cusip), due_date)
            as months
    from numbered
),

paced as (
    select
        *,
        coalesce(
            quantile_disc(if(months between 1 and 12, months, null), 0.5) over (
                partition by tenor_years order by issue_date, cusip rows 2 preceding
            ),
            if(tenor_years < 10, 1, 3)
        ) as cycle_months,
        (due_date + 1 + to_months(cycle_months::integer))::date - 1 as next_due_date
    from gaps
)

select
    on_the_run.date,
    on_the_run.tenor_years,
    on_the_run.cusip,
    if(paced.next_known_date <= on_the_run.date, 'announced', 'expected') as next_issue_source,
    case
        when next_issue_source = 'announced' then paced.next_issue_date
        else greatest(if(due.is_market_day, due.date, due.next_market_day), today.next_market_day)
    end as next_issue_date,
    repo_specialness.specialness_bp,
    general.rate_pct as general_rate_pct
from on_the_run
inner join paced on on_the_run.tenor_years = paced.tenor_years and on_the_run.cusip = paced.cusip
inner join calendar as due on paced.next_due_date = due.date
inner join calendar as today on on_the_run.date = today.date
left join
    repo_specialness
    on on_the_run.date = repo_specialness.date and on_the_run.cusip = repo_specialness.cusip
left join internal.general_repo($first_day, $last_day) as general on on_the_run.date = general.date
where on_the_run.run_rank = 0 and on_the_run.date between $first_day and $last_day
order by on_the_run.tenor_years, on_the_run.date
