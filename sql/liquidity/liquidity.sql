-- Bennett, Garbade and Kambhu's dispersion, the noise measure, and short notes against bills.

with dispersion as (
    select
        residuals.date,
        median(abs(residuals.residual_bp)) as median_abs_error_bp,
        sqrt(
            internal.mean(
                if(bond_analytics.remaining_years between 1 and 10, pow(residuals.residual_bp, 2), null)
            )
        )
            as noise_bp,
        count(*) as security_count
    from curve_residuals as residuals
    inner join bond_analytics on residuals.date = bond_analytics.date and residuals.cusip = bond_analytics.cusip
    where residuals.is_in_fit and residuals.date between $first_day and $last_day
    group by residuals.date
),

-- Both as simple interest to the day of payment, since the street conventions differ by several basis points.
last_payments as (
    select
        priced.date,
        priced.security_type = 'bill' as is_bill,
        if(calendar.is_payment_day, calendar.date, calendar.next_market_day) as payment_date,
        1e4 * ((100 + priced.coupon_pct / 2) / priced.dirty_price - 1) * 365
        / (payment_date - priced.settlement_date) as rate_bp
    from internal.priced_securities($first_day, $last_day) as priced
    inner join calendar on priced.maturity_date = calendar.date
    where priced.security_type in ('bill', 'note', 'bond') and priced.remaining_years between 1 / 12 and 0.49
),

pairs as (
    select
        notes.date,
        notes.rate_bp - bills.rate_bp as spread_bp
    from last_payments as notes
    inner join
        last_payments as bills
        on notes.date = bills.date and abs(notes.payment_date - bills.payment_date) <= 3
    where bills.is_bill and not notes.is_bill
),

spreads as (
    select
        date,
        median(spread_bp) as bill_note_spread_bp
    from pairs
    group by date
)

select
    dispersion.*,
    spreads.bill_note_spread_bp
from dispersion
left join spreads on dispersion.date = spreads.date
