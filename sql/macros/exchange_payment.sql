-- Dollars due to Treasury when $1,000 each of a shorter and a longer bill or STRIPS are exchanged with $2,000
-- of one between them. receive is 'middle' or 'wings'.
create or replace macro exchange_payment(
    settlement_date,
    shorter_date,
    middle_date,
    longer_date,
    shorter_yield_pct,
    longer_yield_pct,
    receive,
    fee_bp
) as
-- It calls no other macro, so that it works in an attached file. Prices are as in pricing.single_payment_price.
-- noqa: disable=all
case receive when 'middle' then 10 when 'wings' then -10 else error('receive must be middle or wings') end
* list_reduce(
    [
        if(
            leg_.days < 183,
            100 / (1 + leg_.rate * leg_.days / 365),
            -- Half-years, actual/actual: the nearest whole number, and the part of the period beside it.
            100 * pow(1 + leg_.rate / 2, -(
                leg_.halves + leg_.coupon_days[2]
                / abs(leg_.coupon_days[2] - leg_.coupon_days[if(leg_.coupon_days[2] > 0, 3, 1)])
            ))
        ) * leg_.weight
        for leg_ in [
            {
                weight: given_.weight,
                rate: given_.pct / 100,
                days: given_.due - settlement_date::date,
                halves: round((given_.due - settlement_date::date) / 182.625),
                coupon_days: [
                    if(given_.due = last_day(given_.due), last_day(coupon_), coupon_::date) - settlement_date::date
                    for coupon_ in [
                        given_.due
                        - to_months(6 * (round((given_.due - settlement_date::date) / 182.625)::integer + step_))
                        for step_ in [-1, 0, 1]
                    ]
                ]
            }
            for given_ in [
                {
                    weight: 2,
                    due: middle_date::date,
                    pct: (shorter_yield_pct + longer_yield_pct) / 2 + if(receive = 'middle', -fee_bp, fee_bp) / 100
                },
                {weight: -1, due: shorter_date::date, pct: shorter_yield_pct},
                {weight: -1, due: longer_date::date, pct: longer_yield_pct}
            ]
        ]
    ],
    lambda sum_, term_: sum_ + term_
)
