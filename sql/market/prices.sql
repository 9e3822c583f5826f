-- A user's price, else FedInvest's closing price, else its provisional one. A user's price that is far from the
-- public one is set aside, and leaves that in use.

with best as (
    select * from raw.prices_as_of('infinity')
    where date between $first_day and $last_day
),

own as (
    select * from best
    where source = 'user' and not is_trusted
),

preferred as (
    select
        listed.date,
        listed.cusip,
        arg_max(listed.clean_price, (listed.precedence, listed.load_id)) as clean_price,
        arg_max(listed.is_provisional, (listed.precedence, listed.load_id)) as is_provisional,
        any_value(own.clean_price) as own_price
    from raw.prices as listed
    inner join own on listed.date = own.date and listed.cusip = own.cusip
    where
        listed.source = 'fedinvest'
        and listed.date between $first_day and $last_day
        and listed.load_id in (
            select loads.load_id from meta.loads as loads
            where loads.withdrawn_at is null
        )
    group by listed.date, listed.cusip
    having
        abs(own_price - arg_max(listed.clean_price, (listed.precedence, listed.load_id))) > 0.1
        and internal.yield_distance_bp(
            own_price,
            arg_max(listed.clean_price, (listed.precedence, listed.load_id)),
            max(listed.maturity_date) - listed.date
        ) > 60
)

select
    best.date,
    best.cusip,
    coalesce(preferred.clean_price, best.clean_price) as clean_price,
    case
        when preferred.cusip is null and best.source = 'user' then best.settlement_date
        when coalesce(preferred.is_provisional, best.is_provisional) then best.date
        else calendar.next_market_day
    end as settlement_date,
    if(preferred.cusip is null, best.source, 'fedinvest') as source,
    coalesce(preferred.is_provisional, best.is_provisional) as is_provisional,
    if(coalesce(preferred.is_provisional, best.is_provisional), 'a late-morning price, not the close', null)
        as caveat,
    best.cusip as subject,
    if(
        preferred.cusip is null,
        null,
        'set aside, an odd price: yours is far from FedInvest''s, which is used; load it with --trust to insist'
    ) as partial_gap
from best
inner join calendar on best.date = calendar.date
left join preferred on best.date = preferred.date and best.cusip = preferred.cusip
