-- Who held a title on each priced day. The kind is note, for notes and bonds, or else bill, frn or tips.
with issues as (
    select
        auctions.cusip,
        min(auctions.issue_date) as issue_date,
        any_value(securities.maturity_date) as maturity_date
    from auctions
    inner join securities on auctions.cusip = securities.cusip
    where
        auctions.security_type = $kind and $kind != 'note'
        and auctions.is_small_value is not true and auctions.is_cash_management is not true
        and if(
            $kind = 'bill',
            abs(auctions.maturity_date - auctions.issue_date - 365 * $years) <= 6,
            abs((securities.maturity_date - securities.issue_date) / 365.25 - $years) < 0.3
        )
    group by auctions.cusip
),

held as (
    select
        priced_days.date,
        issues.cusip,
        issues.maturity_date,
        max(issues.issue_date) over (partition by priced_days.date) as newest_date
    from priced_days
    inner join issues on priced_days.date >= issues.issue_date and priced_days.date < issues.maturity_date
    qualify row_number() over (partition by priced_days.date order by issues.issue_date desc) = $rank + 1
)

select
    date,
    cusip
from on_the_run
where $kind = 'note' and tenor_years = $years and run_rank = $rank
union all
-- Where the auctions end, the last issue does not stay the newest for ever.
select
    date,
    cusip
from held
where date - newest_date <= case $kind when 'bill' then 35 when 'frn' then 100 else 380 end
