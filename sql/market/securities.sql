with auctioned as (
    select
        cusip,
        arg_min(listed_type, auction_date) as listed_type,
        bool_or(is_frn) as is_frn,
        bool_or(is_tips) as is_tips,
        bool_or(is_callable) as is_callable,
        arg_max(coupon_pct, auction_date) as coupon_pct,
        arg_max(spread_bp, auction_date) as spread_bp,
        least(min(original_dated_date), min(dated_date)) as dated_date,
        least(min(original_issue_date), min(issue_date)) as issue_date,
        min(first_coupon_date) filter (
            where coalesce(original_dated_date, dated_date) = dated_date
        ) as first_coupon_date,
        bool_or(has_long_first_coupon) as has_long_first_coupon,
        bool_or(not is_reopening or original_dated_date is not null or has_long_first_coupon)
            as has_first_terms,
        arg_max(maturity_date, auction_date) as maturity_date,
        arg_max(principal_strip_cusip, auction_date) as principal_strip_cusip,
        min(auction_date) as first_auction_date
    from raw.auctions_as_of('infinity')
    group by cusip
),

-- For terms, the publisher's file outranks a user's, and then the later day wins.
quotes as (
    select
        *,
        (is_published::bigint * 100000 + (last_date - date '1900-01-01')) * 4294967296 + load_id as version
    from internal.quoted_terms
),

quoted as (
    select
        cusip,
        arg_max(security_type, version) as security_type,
        arg_max(coupon_pct, version) as coupon_pct,
        arg_max(maturity_date, version) as maturity_date,
        arg_max(strip_type, version) as strip_type,
        arg_max(dated_date, version) as dated_date,
        bool_or(is_callable) as is_callable,
        bool_or(is_published) as is_published,
        min(first_date) as first_price_date
    from quotes
    group by cusip
),

-- Web downloads list FRNs and TIPS as plain notes and bonds. Their calendars rule most securities out.
doubts as (
    select
        *,
        issue_date >= date '2014-01-01' and month(maturity_date) in (1, 4, 7, 10) and day(maturity_date) > 15
        and maturity_date - issue_date < 740 as may_be_frn,
        issue_date >= date '1997-01-01' and day(maturity_date) = 15 and maturity_date - issue_date > 1300 and (
            month(maturity_date) in (1, 4, 7, 10)
            or (month(maturity_date) = 2 and year(maturity_date) >= 2040 and maturity_date - issue_date > 7500)
        ) as may_be_tips,
        if(is_frn, 3, 6) as coupon_months,
        date_diff('month', dated_date, maturity_date)
        - (day(dated_date) >= day(maturity_date) or dated_date = last_day(dated_date))::integer as later_months,
        later_months // coupon_months - (has_long_first_coupon is true)::integer as later_coupons
    from auctioned
),

typed as (
    select
        coalesce(doubts.cusip, quoted.cusip) as cusip,
        case
            when doubts.is_frn then 'frn'
            when doubts.is_tips then 'tips'
            when doubts.listed_type = 'bill' or not (doubts.is_frn or doubts.is_tips) then doubts.listed_type
            when quoted.is_published then quoted.security_type
            when not (doubts.may_be_frn or doubts.may_be_tips) then doubts.listed_type
            when quoted.security_type is not null then quoted.security_type
            when doubts.cusip is not null then null
            when left(quoted.cusip, 5) = '91279' then 'bill'
            when
                left(quoted.cusip, 6) in ('912800', '912803', '912820', '912821', '912833', '912834')
                then 'strip'
            when quoted.coupon_pct = 0 then 'strip'
        end as security_type,
        coalesce(doubts.coupon_pct, quoted.coupon_pct) as coupon_pct,
        doubts.spread_bp,
        coalesce(doubts.dated_date, quoted.dated_date) as dated_date,
        doubts.issue_date,
        doubts.first_coupon_date,
        -- Newer auction records leave it out. Coupons are counted back from maturity, keeping to month ends.
        case
            when doubts.has_first_terms and doubts.listed_type != 'bill'
                then
                    (doubts.maturity_date + 1 - to_months(doubts.coupon_months * doubts.later_coupons))::date
                    - 1
        end as derived_first_coupon_date,
        coalesce(doubts.maturity_date, quoted.maturity_date) as maturity_date,
        coalesce(doubts.is_callable or quoted.is_callable, doubts.is_callable, quoted.is_callable)
            as is_callable,
        doubts.principal_strip_cusip,
        quoted.strip_type,
        least(doubts.first_auction_date, quoted.first_price_date) as first_seen_date
    from doubts
    full join quoted on doubts.cusip = quoted.cusip
),

stated as (
    select
        cusip,
        arg_max(principal_strip_cusip, date) as principal_strip_cusip,
        min(date) as first_date
    from raw.stripped_amounts_as_of('infinity')
    group by cusip
),

listed as (
    select
        typed.* exclude (principal_strip_cusip),
        coalesce(typed.principal_strip_cusip, stated.principal_strip_cusip) as principal_strip_cusip,
        stated.first_date as first_stated_date
    from typed
    left join stated on typed.cusip = stated.cusip
),

-- Principal STRIPS take their terms from their parent. Those of TIPS are no nominal debt.
principals as (
    select
        principal_strip_cusip as cusip,
        min(cusip) as parent_cusip,
        max(maturity_date) as maturity_date,
        min(first_stated_date) as first_stated_date,
        bool_or(security_type = 'tips') as is_indexed
    from listed
    where principal_strip_cusip is not null
    group by principal_strip_cusip
),

complete as (
    select
        coalesce(listed.cusip, principals.cusip) as cusip,
        case
            when principals.is_indexed then 'tips'
            when principals.cusip is not null then 'strip'
            else listed.security_type
        end as security_type,
        listed.coupon_pct,
        listed.spread_bp,
        listed.dated_date,
        listed.issue_date,
        coalesce(listed.first_coupon_date, listed.derived_first_coupon_date) as first_coupon_date,
        coalesce(principals.maturity_date, listed.maturity_date) as maturity_date,
        listed.is_callable,
        listed.principal_strip_cusip,
        case
            when principals.cusip is not null then 'principal'
            when coalesce(listed.security_type, '') != 'strip' then null
            when listed.strip_type is not null then listed.strip_type
            when left(listed.cusip, 6) in ('912833', '912834') then 'interest'
            when left(listed.cusip, 6) in ('912800', '912803', '912820', '912821') then 'principal'
        end as strip_type,
        principals.parent_cusip,
        least(listed.first_seen_date, principals.first_stated_date) as first_seen_date
    from listed
    full join principals on listed.cusip = principals.cusip
    where listed.cusip is not null or principals.first_stated_date is not null
)

select
    * replace (
        case
            when security_type in ('bill', 'strip') or strip_type is not null then 0
            when security_type is distinct from 'frn' then coupon_pct
        end as coupon_pct
    ),
    concat_ws(
        ' ',
        case
            when security_type = 'strip' then concat(upper(strip_type[1]), strip_type[2:] || ' ', 'STRIPS')
            when security_type in ('frn', 'tips') then upper(security_type)
            when security_type = 'bill' or complete.coupon_pct is null
                then coalesce(upper(security_type[1]) || security_type[2:], 'Security')
        end,
        if(security_type in ('bill', 'strip', 'frn'), null, format('{:g}%', complete.coupon_pct)),
        if(security_type = 'bill', day(maturity_date), null),
        strftime(maturity_date, '%b %Y')
    ) as label
from complete
