-- Each TIPS's dated date and base CPI, from Treasury's list of TIPS and else from its auctions.

with auctioned as (
    select
        cusip,
        -- A reopening's own dated date can be a later coupon date.
        coalesce(
            min(original_dated_date), min(dated_date) filter (where not is_reopening or base_cpi is not null)
        ) as dated_date,
        arg_min(base_cpi, auction_date) as base_cpi
    from raw.auctions_as_of('infinity')
    group by cusip
    having bool_or(is_tips)
),

known as (
    select
        coalesce(listed.cusip, auctioned.cusip) as cusip,
        coalesce(listed.dated_date, auctioned.dated_date) as dated_date,
        coalesce(listed.base_cpi, auctioned.base_cpi) as base_cpi
    from raw.tips_terms_as_of('infinity') as listed
    full join auctioned on listed.cusip = auctioned.cusip
)

select
    known.cusip,
    known.dated_date,
    coalesce(known.base_cpi, reference_cpi.reference_cpi) as base_cpi
from known
left join reference_cpi on known.dated_date = reference_cpi.date
where known.dated_date is not null
