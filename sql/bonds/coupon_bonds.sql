-- The curves leave out each tenor's two newest issues, which carry a premium, and a note's noisy last months.
with newest as (
    select distinct
        date,
        cusip
    from on_the_run
    where run_rank < 2 and date between $first_day and $last_day
)

select
    bonds.*,
    (bonds.maturity_date - securities.issue_date) / 365.25 as term_years,
    newest.cusip is null and bonds.maturity_date > bonds.date + interval 3 month as is_in_fit
from internal.priced_securities($first_day, $last_day) as bonds
inner join securities on bonds.cusip = securities.cusip
left join newest on bonds.date = newest.date and bonds.cusip = newest.cusip
where bonds.security_type in ('note', 'bond') and (is_in_fit or not $fitted_only)
order by bonds.date, bonds.cusip
