-- Each futures price with the issued securities of its basket, priced or not, on days that have cash prices.
with priced as (
    select * from internal.priced_securities($first_day, $last_day)
    where date in (select futures_prices.date from futures_prices)
),

quoted as (
    select * from futures_prices
    where date between $first_day and $last_day and date in (select priced.date from priced)
)

select
    quoted.date,
    quoted.contract,
    quoted.delivery_month,
    baskets.cusip,
    quoted.price as futures_price,
    baskets.conversion_factor,
    baskets.first_delivery_date,
    baskets.last_delivery_date,
    coalesce(prices.is_provisional, false) as is_provisional,
    priced.* exclude (priced.date, priced.cusip)
from quoted
inner join futures_baskets as baskets
    on
        quoted.contract = baskets.contract
        and quoted.delivery_month = baskets.delivery_month
        and quoted.date between baskets.eligible_from and baskets.last_trading_date
inner join securities on baskets.cusip = securities.cusip
left join priced on quoted.date = priced.date and baskets.cusip = priced.cusip
left join prices
    on
        priced.date = prices.date and priced.cusip = prices.cusip
        and prices.date between $first_day and $last_day
where priced.cusip is not null or securities.issue_date <= quoted.date
order by quoted.date, quoted.contract, quoted.delivery_month, baskets.cusip
