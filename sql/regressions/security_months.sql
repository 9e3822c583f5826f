-- Notes and bonds on each month's last market day, beside the month before.

with month_ends as (
    select
        date,
        lag(date, 1, date - 31) over (order by date) as previous_date  -- an asof join matches NULL to anything
    from calendar
    where is_market_day and month(next_market_day) != month(date)
),

observed as (
    select
        richness.date,
        richness.cusip,
        richness.richness_bp,
        richness.credit_adjusted_richness_bp,
        month_ends.previous_date,
        securities.coupon_pct,
        securities.issue_date,
        (securities.maturity_date - richness.date) / 365 as remaining_years
    from richness
    inner join month_ends on richness.date = month_ends.date
    inner join securities on richness.cusip = securities.cusip
    where securities.security_type != 'bill' and richness.date between $first_day::date - 35 and $last_day
),

cheapest as (
    select
        date,
        list(cusip) as cusips
    from futures_basis
    where
        is_cheapest
        and date_diff('month', date, delivery_month) between 1 and 3
        and date between $first_day and $last_day
    group by date
),

reopened as (
    select
        observed.date,
        observed.cusip,
        sum(auctions.accepted_usd) as reopened_usd
    from observed
    inner join auctions
        on
            observed.cusip = auctions.cusip
            and greatest(observed.previous_date, observed.issue_date) < auctions.issue_date
            and observed.date >= auctions.issue_date
    group by observed.date, observed.cusip
)

select
    observed.date,
    observed.cusip,
    observed.richness_bp,
    observed.credit_adjusted_richness_bp,
    observed.richness_bp - previous.richness_bp as richness_change_bp,
    observed.credit_adjusted_richness_bp
    - previous.credit_adjusted_richness_bp as credit_adjusted_richness_change_bp,
    observed.coupon_pct,
    observed.remaining_years,
    outstanding.outstanding_usd as previous_outstanding_usd,
    if(reopened.cusip is null, 0, reopened.reopened_usd) as reopened_usd,
    curve_residuals.residual_bp,
    futures_baskets.cusip is not null as is_deliverable,
    list_contains(cheapest.cusips, observed.cusip) as is_cheapest,
    free_float.float_usd,
    free_float.fed_share_pct
from observed
asof left join outstanding on observed.cusip = outstanding.cusip and observed.previous_date >= outstanding.date
left join observed as previous on observed.previous_date = previous.date and observed.cusip = previous.cusip
left join reopened on observed.date = reopened.date and observed.cusip = reopened.cusip
left join curve_residuals on observed.date = curve_residuals.date and observed.cusip = curve_residuals.cusip
left join futures_baskets
    on
        observed.cusip = futures_baskets.cusip
        and date_trunc('quarter', observed.date + interval 1 month) + interval 2 month
        = futures_baskets.delivery_month
        and futures_baskets.is_main_contract
left join free_float on observed.date = free_float.date and observed.cusip = free_float.cusip
left join cheapest on observed.date = cheapest.date
where observed.date >= $first_day
