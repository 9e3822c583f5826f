with issues as (
    select
        priced.*,
        on_the_run.tenor_years,
        on_the_run.run_rank,
        curve_residuals.residual_bp,
        richness.richness_bp
    from on_the_run
    inner join internal.priced_securities($first_day, $last_day) as priced
        on on_the_run.date = priced.date and on_the_run.cusip = priced.cusip
    left join
        curve_residuals
        on on_the_run.date = curve_residuals.date and on_the_run.cusip = curve_residuals.cusip
    left join richness on on_the_run.date = richness.date and on_the_run.cusip = richness.cusip
    where on_the_run.run_rank < 2 and on_the_run.date between $first_day and $last_day
),

days as (
    select distinct date from bond_analytics
    where date between $first_day and $last_day
)

select
    days.date,
    tenors.tenor_years,
    newest.* exclude (date, tenor_years),  -- noqa: RF02
    previous.cusip as old_cusip,
    100 * (previous.yield_pct - newest.yield_pct) as yield_spread_bp,
    previous.residual_bp - newest.residual_bp as convenience_yield_bp,
    previous.residual_bp as old_residual_bp,
    -newest.residual_bp as seasoned_premium_bp,
    newest.coupon_pct - previous.coupon_pct as coupon_gap_pct,
    newest.richness_bp as riskfree_convenience_bp,
    tenors.tenor_years || 'Y' as subject,
    case
        when
            yield_spread_bp is null
            then 'the two newest issues are not both known and priced; load auctions and prices'
    end as gap
from days
cross join unnest([2, 3, 5, 7, 10, 20, 30]) as tenors (tenor_years)
left join
    issues as newest
    on days.date = newest.date and tenors.tenor_years = newest.tenor_years and newest.run_rank = 0
left join issues as previous
    on days.date = previous.date and tenors.tenor_years = previous.tenor_years and previous.run_rank = 1
order by days.date, tenors.tenor_years
