-- How far fed funds swaps stand above SOFR swaps. The median takes out the noise of their closing times.

select
    sofr.date,
    sofr.tenor_years,
    median(fed_funds.rate_pct - sofr.rate_pct) over (
        partition by sofr.tenor_years order by sofr.date range interval 9 day preceding
    ) as rate_pct
from swap_rates as sofr
inner join swap_rates as fed_funds on sofr.date = fed_funds.date and sofr.tenor = fed_funds.tenor
where
    sofr.rate_index = 'sofr'
    and fed_funds.rate_index = 'fed_funds'
    and coalesce(sofr.set_aside_reason, fed_funds.set_aside_reason) is null
    and sofr.date between $first_day::date - 9 and $last_day
qualify sofr.date >= $first_day
