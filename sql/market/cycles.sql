-- The sales that start a cycle. Scheduled reopenings and test auctions do not.

with sales as (
    select
        auctions.cusip,
        auctions.issue_date,
        auctions.announcement_date,
        auctions.auction_date,
        auctions.maturity_date,
        auctions.security_type,
        tenors.tenor_years,
        abs((auctions.maturity_date - auctions.issue_date) / 365.25 - tenors.tenor_years) as off_tenor
    from auctions
    cross join unnest([2, 3, 5, 7, 10, 20, 30]) as tenors (tenor_years)
    where
        coalesce(auctions.security_type, 'note') in ('note', 'bond')
        and auctions.is_small_value is not true
        -- A reopening starts a cycle only where an old note is sold again for the whole of a shorter tenor.
        and off_tenor < case when auctions.is_reopening is false then 0.055 else 0.04 end
        + case
            when auctions.is_reopening is false or auctions.issue_date < date '1997-01-01' then 0.22
            -- No bond is long enough to be reopened for over thirty years.
            when auctions.maturity_date > auctions.issue_date + interval 30 year then 0.22
            else 0
        end
)

select
    tenor_years,
    cusip,
    min(issue_date) as issue_date,
    min(announcement_date) as announcement_date,
    min(coalesce(announcement_date, auction_date)) as known_date,
    max(maturity_date) as maturity_date,
    bool_or(security_type is null) as is_doubtful
from sales
group by tenor_years, cusip
