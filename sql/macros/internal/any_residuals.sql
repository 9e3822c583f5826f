-- Of notes and bonds on the nominal curve, and of TIPS on the real one. Near maturity they are only noise.
create or replace macro internal.any_residuals(first_day, last_day) as table
    with residuals as (
        select
            curve_residuals.date,
            curve_residuals.cusip,
            curve_residuals.residual_bp
        from curve_residuals
        inner join securities on curve_residuals.cusip = securities.cusip
        where securities.maturity_date > curve_residuals.date + 91
        union all
        select
            date,
            cusip,
            residual_bp
        from real_residuals
    )

    select
        residuals.*,
        calendar.market_day_number
    from residuals
    inner join calendar on residuals.date = calendar.date
    where
        calendar.is_market_day
        and residuals.date between first_day and last_day  -- noqa: references.qualification
