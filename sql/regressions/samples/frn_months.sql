with volatilities as (
    select
        cusip,
        last_day(date) as month_end,
        internal.deviation(note_price_change) - internal.deviation(frn_price_change) as note_volatility_gap,
        internal.deviation(bill_price_change) - internal.deviation(frn_price_change) as bills_volatility_gap
    from frn_daily_returns
    group by cusip, month_end
    having count(*) >= 10
),

premia as (
    select
        cusip,
        last_day(date) as month_end,
        internal.mean(if(benchmark = 'note', price_premium, null)) as note_price_premium,
        internal.mean(if(benchmark = 'bills', price_premium, null)) as bills_price_premium
    from frn_stability_premia
    group by cusip, month_end
)

select
    premia.month_end as date,
    premia.cusip as entity,
    premia.note_price_premium,
    premia.bills_price_premium,
    volatilities.note_volatility_gap,
    volatilities.bills_volatility_gap
from premia
inner join volatilities on premia.cusip = volatilities.cusip and premia.month_end = volatilities.month_end
order by entity, date
