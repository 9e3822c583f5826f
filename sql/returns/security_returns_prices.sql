-- Each price beside that of the market day before, in dollars for 100 of face value.

with priced as (
    select
        prices.date,
        prices.cusip,
        -- Trading starts at most three weeks before the issue, and settles on that day.
        coalesce(
            securities.security_type in ('bill', 'note', 'bond')
            and securities.issue_date - prices.settlement_date between 1 and 21, false
        ) as is_when_issued,
        if(is_when_issued, securities.issue_date, prices.settlement_date) as settles_on,
        prices.is_provisional,
        prices.clean_price,
        calendar.is_market_day,
        calendar.next_market_day,
        securities.maturity_date,
        prices.clean_price * if(securities.security_type = 'tips', tips.index_ratio, 1) as price,
        coalesce(bonds.accrued_interest, frns.accrued_interest, tips.accrued_interest * tips.index_ratio)
            as accrued,
        -- Numbers each kind of price.
        (prices.source = 'user')::integer
        + 2 * coalesce(prices.is_provisional, false)::integer
        + 4 * (prices.settlement_date = prices.date)::integer as kind,
        tips.real_yield_pct,
        coalesce(bonds.caveat = $stale, false) as may_be_stale,  -- noqa: references.qualification
        coalesce(bonds.date, frns.date, tips.date) is not null or is_when_issued as is_sound
    from prices
    inner join calendar on prices.date = calendar.date
    inner join securities on prices.cusip = securities.cusip
    left join bond_analytics as bonds
        on
            prices.date = bonds.date
            and prices.cusip = bonds.cusip
            and bonds.date between $first_day::date - 7 and $last_day
    left join frn_spreads as frns on prices.date = frns.date and prices.cusip = frns.cusip
    left join tips_analytics as tips on prices.date = tips.date and prices.cusip = tips.cusip
    where prices.date between $first_day::date - 7 and $last_day
),

earlier as (
    select * from priced
    where is_market_day and next_market_day in (select days.date from priced as days)
),

-- A redemption needs no price. A day without one settles as the day before did.
paired as (
    select
        coalesce(today.date, earlier.next_market_day) as date,
        coalesce(today.cusip, earlier.cusip) as cusip,
        coalesce(today.is_market_day, true) as is_market_day,
        coalesce(
            today.settles_on,
            if(earlier.settles_on = earlier.date, calendar.date, calendar.next_market_day)
        ) as sold_date,
        earlier.settles_on as previous_settlement_date,
        coalesce(sold_date >= coalesce(today.maturity_date, earlier.maturity_date), false) as is_redeemed,
        if(is_redeemed, 0, today.price) as price,
        if(is_redeemed, 0, today.accrued) as accrued,
        is_redeemed or today.is_sound as is_sound,
        earlier.price as previous_price,
        earlier.accrued as previous_accrued,
        coalesce(earlier.is_sound, false) as was_sound,
        coalesce(today.kind != earlier.kind and not is_redeemed, false) as changes_kind,
        coalesce(today.is_when_issued, false) as is_when_issued,
        coalesce(earlier.is_when_issued, false) as was_when_issued,
        coalesce(today.may_be_stale or earlier.may_be_stale, false) as may_be_stale,
        coalesce(today.is_provisional or earlier.is_provisional, false) as is_provisional,
        earlier.date as previous_date,
        today.maturity_date as due_on,
        if(due_on - today.date > 365, today.clean_price = earlier.clean_price, null) as is_unchanged,
        if(due_on - today.date > 730, 100 * (today.real_yield_pct - earlier.real_yield_pct), null) as move_bp
    from priced as today
    full join earlier on today.date = earlier.next_market_day and today.cusip = earlier.cusip
    left join calendar on earlier.next_market_day = calendar.date
    where
        (today.date is not null or is_redeemed)
        and coalesce(earlier.settles_on < earlier.maturity_date, true)
),

repeated as (
    select date from paired
    group by date
    having count(is_unchanged) >= 10 and avg(is_unchanged::integer) > 0.9
),

-- A TIPS's yield differs from its neighbours' with the seasons, but it moves with them.
strays as (
    select
        date,
        cusip,
        coalesce(lag(move_bp) over by_maturity, lead(move_bp, 2) over by_maturity) as one_bp,
        coalesce(lead(move_bp) over by_maturity, lag(move_bp, 2) over by_maturity) as other_bp
    from paired
    where move_bp is not null
    window by_maturity as (partition by date order by due_on, cusip)
    qualify move_bp not between least(one_bp, other_bp) - 20 and greatest(one_bp, other_bp) + 20
),

termed as (
    select
        paired.* exclude (previous_date, due_on, is_unchanged, move_bp),  -- noqa: references.qualification
        paired.date in (select repeated.date from repeated)
        or coalesce(paired.previous_date in (select repeated.date from repeated), false) as is_repeated,
        strays.date is not null as moves_alone,
        securities.security_type,
        securities.coupon_pct,
        securities.dated_date,
        securities.first_coupon_date,
        securities.maturity_date,
        -- The first payment after the earlier settlement. TIPS pay on the 15th, and FRNs at month ends.
        case securities.security_type
            when 'tips'
                then (securities.maturity_date - to_months((
                    (date_diff('month', paired.previous_settlement_date - 14, securities.maturity_date) - 1)
                    // 6 * 6
                )::integer))::date
            when 'frn'
                then last_day(securities.maturity_date - to_months((
                    date_diff('month', paired.previous_settlement_date + 1, securities.maturity_date) // 3 * 3
                )::integer))
        end as due_date
    from paired
    inner join securities on paired.cusip = securities.cusip
    left join strays on paired.date = strays.date and paired.cusip = strays.cusip
    where paired.date >= $first_day
)

select
    termed.*,
    coalesce(termed.security_type = 'tips' and termed.due_date <= termed.sold_date, false) as is_indexed,
    -- Most rows are far from a payment, and need no schedule.
    coalesce(
        date_diff('month', termed.previous_settlement_date, termed.maturity_date) % 6
        <= date_diff('month', termed.previous_settlement_date, termed.sold_date), false
    ) as may_pay,
    reference_cpi.reference_cpi,
    tips_terms.base_cpi,
    if(termed.due_date <= termed.sold_date, frn_coupons.coupon, 0) as frn_coupon
from termed
left join frn_coupons on termed.cusip = frn_coupons.cusip and termed.due_date = frn_coupons.due_date
left join reference_cpi on termed.due_date = reference_cpi.date
left join tips_terms on termed.cusip = tips_terms.cusip
