-- Hartley and Jermann's table 2.

with lives as (
    select
        cusip,
        min(date) as first_date,
        max(date) as last_date,
        count(*) as day_count,
        count(bill_return_pct) >= 0.95 * count(*) as has_bills,
        internal.mean(frn_return_pct) as frn_mean,
        internal.mean(bill_return_pct) as bill_mean,
        internal.mean(frn_return_pct - bill_return_pct) as excess_mean,
        internal.deviation(if(frn_price_change is null, null, frn_return_pct))
        / sqrt(250) as frn_volatility_pct
    from frn_daily_returns
    where frn_return_pct is not null
    group by cusip
)

select
    lives.cusip,
    lives.first_date,
    lives.last_date,
    lives.day_count,
    lives.day_count >= 0.95 * 250 * (securities.maturity_date - securities.dated_date) / 365 as is_complete,
    lives.frn_mean as frn_return_pct,
    if(lives.has_bills, lives.bill_mean, null) as bill_return_pct,
    if(lives.has_bills, lives.excess_mean, null) as excess_return_pct,
    lives.frn_volatility_pct,
    spreads.excess_spread_bp
from lives
inner join securities on lives.cusip = securities.cusip
left join
    frn_auction_spreads as spreads
    on lives.cusip = spreads.cusip and securities.issue_date = spreads.issue_date
