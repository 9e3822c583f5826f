-- A spread such as 2s10s, or a butterfly such as 2s5s10s, newest first. Without a start, it gives 20 days.
-- The yields are the benchmarks', which jump at each roll, or with yields=constant Treasury's par yields, which
-- move less then. A butterfly is twice the middle yield less the wings. They have equal risk, or with
-- weights=risk the shares that also make it cost nothing.
-- tenors: 2s10s
-- yields: benchmarks
-- weights: equal
-- days: none
-- start: none
-- end: none
-- needs: prices and auction results, or for constant maturities par yields

with named as (
    select
        regexp_extract_all($tenors, '\d+')::integer[] as given,
        case
            when not regexp_full_match(lower($tenors), '(\d+(s|y|yr)?[ ,/-]*)+')
                then error('the tenors are whole years, as in 2s10s; the table par_yields also has months')
            when not list_has_all([2, 3, 5, 7, 10, 20, 30], given) or given != list_sort(list_distinct(given))
                then error('the tenors must rise, and be among 2, 3, 5, 7, 10, 20 and 30')
            when len(given) not in (2, 3) then error('give two tenors, as in 2s10s, or three, as in 2s5s10s')
            when $yields not in ('benchmarks', 'constant') then error('yields is benchmarks or constant')
            when $weights not in ('equal', 'risk') then error('weights is equal or risk')
            else given
        end as tenors
),

quotes as (
    select
        benchmarks.date,
        benchmarks.tenor_years,
        analytics.yield_pct,
        analytics.modified_duration,
        analytics.dv01,
        benchmarks.issue_date = benchmarks.date as is_new,
        analytics.caveat
    from on_the_run as benchmarks
    inner join bond_analytics as analytics
        on benchmarks.date = analytics.date and benchmarks.cusip = analytics.cusip
    where benchmarks.run_rank = 0 and $yields != 'constant'
    union all
    select
        date,
        tenor_years,
        par_yield_pct as yield_pct,
        (1 - pow(1 + par_yield_pct / 200, -2 * tenor_years)) / (par_yield_pct / 100) as modified_duration,
        modified_duration / 100 as dv01,
        (date, tenor_years) in (
            select (auctions.auction_date, round((auctions.maturity_date - auctions.issue_date) / 365.25))
            from auctions
            where auctions.security_type in ('note', 'bond') and auctions.is_reopening is false
        ) as is_new,
        null as caveat
    from par_yields
    where $yields = 'constant'
),

days as (
    select
        quotes.date,
        named.tenors,
        list(quotes.yield_pct order by quotes.tenor_years) as rates,
        list(quotes.modified_duration order by quotes.tenor_years) as durations,
        list(quotes.dv01 order by quotes.tenor_years) as risks,
        bool_or(quotes.is_new) as has_new_issue,
        max(quotes.caveat) as caveat
    from quotes
    inner join named on list_contains(named.tenors, quotes.tenor_years)
    where quotes.date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
    group by quotes.date, named.tenors
    having count(*) = len(named.tenors)
),

-- The shorter leg's part of the risk that offsets the second leg's.
weighted as (
    select
        *,
        case
            when len(tenors) = 2 then 1
            when $weights = 'equal' then 0.5
            else durations[1] * (durations[3] - durations[2]) / (durations[2] * (durations[3] - durations[1]))
        end as share
    from days
)

-- A spread is the longer yield less the shorter. A butterfly is twice the middle yield less its weighted wings.
select
    date,
    round(100 * (len(tenors) - 1) * (rates[2] - share * rates[1] - (1 - share) * coalesce(rates[3], 0)), 1)
        as spread_bp,
    has_new_issue,
    concat_ws(
        ' and ',
        format('{:.1f} of {}y', 100 * share * risks[2] / risks[1], tenors[1]),
        format('{:.1f} of {}y', 100 * (1 - share) * risks[2] / risks[3], tenors[3])
    ) as face_against_100,
    caveat
from weighted
order by date desc
limit coalesce($days::integer, if($start::date is null, 20, null))
