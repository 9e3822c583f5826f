-- Fleckenstein and Longstaff's table 1.

select
    prices.cusip,
    internal.mean(prices.clean_price) as mean_price,
    internal.deviation(prices.clean_price) as deviation,
    min(prices.clean_price) as lowest_price,
    median(prices.clean_price) as median_price,
    max(prices.clean_price) as highest_price,
    count(*) as day_count
from frn_spreads as prices
inner join securities on prices.cusip = securities.cusip
where
    prices.date between securities.issue_date and securities.maturity_date - interval 3 month
    and prices.date between $first_day and $last_day
group by prices.cusip
