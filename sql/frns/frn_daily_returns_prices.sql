with floaters as (
    select
        frn_spreads.date,
        frn_spreads.cusip,
        frn_spreads.remaining_years,
        prices.clean_price,
        prices.clean_price + frn_spreads.accrued_interest as dirty_price,
        prices.settlement_date,
        prices.source,
        securities.maturity_date,
        calendar.next_market_day
    from frn_spreads
    inner join prices on frn_spreads.date = prices.date and frn_spreads.cusip = prices.cusip
    inner join securities on frn_spreads.cusip = securities.cusip
    inner join calendar on frn_spreads.date = calendar.date
    where calendar.is_market_day and frn_spreads.date between $first_day::date - 7 and $last_day
),

held as (
    select
        today.date,
        today.cusip,
        today.remaining_years,
        today.maturity_date,
        today.settlement_date,
        today.dirty_price,
        yesterday.dirty_price as previous_dirty_price,
        yesterday.settlement_date as previous_settlement_date,
        -- From a mid price to a bid is no move of the market.
        if(today.source = yesterday.source, today.clean_price - yesterday.clean_price, null)
            as frn_price_change,
        -- The first coupon date after yesterday's settlement: quarterly month ends, back from maturity.
        last_day(today.maturity_date - to_months(
            (date_diff('month', yesterday.settlement_date + 1, today.maturity_date) // 3 * 3)::integer
        )) as coupon_date
    from floaters as today
    inner join floaters as yesterday on today.cusip = yesterday.cusip and today.date = yesterday.next_market_day
    where today.date >= $first_day and today.settlement_date > yesterday.settlement_date
),

short_debt as (
    select
        priced.*,
        calendar.next_market_day,
        securities.issue_date,
        prices.source
    from internal.priced_securities($first_day::date - 7, $last_day) as priced
    inner join prices on priced.date = prices.date and priced.cusip = prices.cusip
    inner join calendar on priced.date = calendar.date
    inner join securities on priced.cusip = securities.cusip
    where
        calendar.is_market_day
        and prices.date between $first_day::date - 7 and $last_day
        and (
            priced.security_type = 'bill'
            or (priced.remaining_years < 2.1 and priced.maturity_date in (select held.maturity_date from held))
        )
),

moves as (
    select
        today.date,
        today.cusip,
        today.security_type,
        today.issue_date,
        today.maturity_date,
        today.clean_price,
        yesterday.clean_price as previous_price,
        if(today.source = yesterday.source, today.clean_price - yesterday.clean_price, null) as price_change
    from short_debt as today
    inner join
        short_debt as yesterday
        on today.cusip = yesterday.cusip and today.date = yesterday.next_market_day
),

matches as (
    select
        held.date,
        held.cusip,
        arg_min(moves, (abs(moves.maturity_date - held.coupon_date), moves.cusip)) filter (  -- noqa: RF02
            where moves.security_type = 'bill' and abs(moves.maturity_date - held.coupon_date) <= 28
        ) as rolled_bill,
        arg_min(moves, (abs(moves.maturity_date - held.maturity_date), moves.cusip)) filter (  -- noqa: RF02
            where moves.security_type = 'bill'
            and held.remaining_years <= 1
            and abs(moves.maturity_date - held.maturity_date) <= 28
        ) as matched_bill,
        arg_max(moves, (moves.issue_date, moves.cusip)) filter (  -- noqa: RF02
            where moves.security_type = 'note' and moves.maturity_date = held.maturity_date
        ) as matched_note
    from held
    inner join moves on held.date = moves.date
    group by held.date, held.cusip
)

select
    held.*,
    if(held.coupon_date <= held.settlement_date, frn_coupons.coupon, 0) as coupon,
    struct_extract(matches.rolled_bill, 'clean_price') as bill_price,
    struct_extract(matches.rolled_bill, 'previous_price') as previous_bill_price,
    struct_extract(matches.matched_bill, 'price_change') as bill_price_change,
    struct_extract(matches.matched_note, 'price_change') as note_price_change
from held
left join frn_coupons on held.cusip = frn_coupons.cusip and held.coupon_date = frn_coupons.due_date
left join matches on held.date = matches.date and held.cusip = matches.cusip
