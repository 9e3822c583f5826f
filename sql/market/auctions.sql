with sold as (
    select * exclude (coupon_pct, dated_date, first_coupon_date) from raw.auctions_as_of('infinity')
    where auction_date between $first_day and $last_day
)

select
    sold.* replace (
        case
            when sold.is_reopening is not null then sold.is_reopening
            when sold.issue_date > securities.issue_date then true
            -- An odd term with no earlier sale on file may be a reopening of a sale that is not loaded.
            when sold.listed_type != 'bill' and not contains(sold.security_term, 'Month') then false
        end as is_reopening
    ),
    securities.security_type,
    securities.coupon_pct,
    securities.dated_date,
    securities.first_coupon_date,
    nullif(sold.dealer_usd + sold.direct_usd + sold.indirect_usd, 0) as competitive_usd,
    100 * sold.dealer_usd / competitive_usd as dealer_share_pct,
    100 * sold.direct_usd / competitive_usd as direct_share_pct,
    100 * sold.indirect_usd / competitive_usd as indirect_share_pct,
    tips_terms.base_cpi as known_base_cpi,
    reference_cpi.reference_cpi,
    coalesce(sold.offering_usd, sold.accepted_usd) <= 100e6 as is_small_value
from sold
inner join securities on sold.cusip = securities.cusip
left join tips_terms on sold.cusip = tips_terms.cusip
left join reference_cpi on sold.issue_date = reference_cpi.date
order by sold.auction_date, sold.cusip
