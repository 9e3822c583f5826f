-- The squared residuals at 1 to 10 years. None counts for more than six times the day's median residual, which
-- is four standard deviations of normal errors, or one odd bond would be most of the sum.
create or replace macro internal.noise_terms(first_day, last_day) as table
    select
        residuals.date,
        residuals.cusip,
        pow(
            least(
                abs(residuals.residual_bp),
                6 * median(abs(residuals.residual_bp)) over (partition by residuals.date)
            ),
            2
        ) as square
    from curve_residuals as residuals
    inner join bond_analytics on residuals.date = bond_analytics.date and residuals.cusip = bond_analytics.cusip
    where
        residuals.is_in_fit
        and bond_analytics.remaining_years between 1 and 10
        and residuals.date between first_day and last_day  -- noqa: references.qualification
        and bond_analytics.date between first_day and last_day  -- noqa: references.qualification
