-- Bennett, Garbade and Kambhu's dispersion, the noise measure, and short notes against bills.

with dispersion as (
    select
        date,
        median(abs(residual_bp)) as median_abs_error_bp,
        count(*) as security_count
    from curve_residuals
    where is_in_fit and date between $first_day and $last_day
    group by date
),

noise as (
    select
        date,
        sqrt(internal.mean(square)) as noise_bp
    from internal.noise_terms($first_day, $last_day)
    group by date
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
    noise.noise_bp,
    spreads.bill_note_spread_bp
from dispersion
left join noise on dispersion.date = noise.date
left join spreads on dispersion.date = spreads.date
