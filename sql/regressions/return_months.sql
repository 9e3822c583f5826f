-- Each month's return of notes and bonds against their peers, and how cheap they were before it began.
-- Peers have the same number of whole years left.

with closes as (
    select
        date,
        market_day_number,
        month(next_market_day) != month(date) as ends_month,
        lag(date) over (order by date) as day_before
    from calendar
    where is_market_day
),

months as (
    select
        date,
        lag(date) over by_date as start_date,
        -- A bid that is too low makes a security look cheap and then earn more, so the signal is a day older.
        lag(day_before) over by_date as signal_date,
        market_day_number - lag(market_day_number) over by_date as day_count
    from closes
    where ends_month
    window by_date as (order by date)
    qualify date between $first_day and $last_day
),

earned as (
    select
        months.date,
        months.start_date,
        months.signal_date,
        daily.cusip,
        1e4 * (list_product(list_sort(list(1 + daily.return_pct / 100))) - 1) as return_bp
    from security_returns as daily
    inner join months on last_day(daily.date) = last_day(months.date)
    where daily.date between $first_day::date - 31 and $last_day
    group by months.date, months.start_date, months.signal_date, months.day_count, daily.cusip
    having count(daily.return_pct) = months.day_count
),

observed as (
    select
        earned.date,
        earned.cusip,
        earned.return_bp,
        opening.modified_duration,
        opening.remaining_years,
        100 * (closing.yield_pct - opening.yield_pct) as yield_change_bp,
        curve_residuals.residual_bp,
        richness.richness_bp
    from earned
    inner join securities on earned.cusip = securities.cusip
    inner join bond_analytics as opening on earned.start_date = opening.date and earned.cusip = opening.cusip
    inner join bond_analytics as closing on earned.date = closing.date and earned.cusip = closing.cusip
    left join curve_residuals
        on earned.signal_date = curve_residuals.date and earned.cusip = curve_residuals.cusip
    left join richness on earned.signal_date = richness.date and earned.cusip = richness.cusip
    where securities.security_type in ('note', 'bond') and opening.remaining_years >= 1
),

peers as (
    select
        date,
        floor(remaining_years) as whole_years,
        internal.mean(return_bp) as return_bp,
        internal.mean(modified_duration) as modified_duration,
        internal.mean(yield_change_bp) as yield_change_bp,
        internal.mean(residual_bp) as residual_bp,
        internal.mean(richness_bp) as richness_bp
    from observed
    group by date, whole_years
    having count(*) >= 3
)

select
    observed.date,
    observed.cusip,
    observed.return_bp,
    observed.return_bp - peers.return_bp
    + (observed.modified_duration - peers.modified_duration) * peers.yield_change_bp as return_over_peers_bp,
    observed.residual_bp - peers.residual_bp as residual_over_peers_bp,
    observed.richness_bp - peers.richness_bp as richness_over_peers_bp,
    observed.modified_duration,
    observed.remaining_years
from observed
inner join peers on observed.date = peers.date and floor(observed.remaining_years) = peers.whole_years
