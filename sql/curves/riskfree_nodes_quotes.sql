-- Each day's quotes: SOFR swaps at most five business days old, else fed funds swaps, else LIBOR swaps.
with usable as (
    select
        *,
        list_position(['user', 'eris', 'dtcc'], source) as source_rank,
        count(*) over by_source as source_count,
        min(tenor_years) over by_source as shortest,
        max(tenor_years) over by_source as longest
    from swap_rates
    where
        (
            rate_index in ('sofr', 'fed_funds')
            or rate_index = 'libor_3m' and date in (
                select basis.date from swap_rates as basis
                where
                    basis.rate_index = 'fed_funds_libor_basis' and basis.set_aside_reason is null
                    and basis.date between $first_day::date - 14 and $last_day
            )
        )
        and set_aside_reason is null
        and date between $first_day::date - 14 and $last_day
    window by_source as (partition by date, rate_index, source)
),

-- Sources differ in their time of day, so one with a whole curve is not interleaved with a lesser one.
sound as (
    select
        usable.date,
        usable.rate_index,
        usable.tenor_years,
        usable.rate_pct
    from usable
    anti join usable as better
        on
            usable.date = better.date and usable.rate_index = better.rate_index
            and usable.source_rank > better.source_rank and better.source_count >= 6
            and usable.tenor_years between better.shortest and better.longest
    qualify count(*) over (partition by usable.date, usable.rate_index) >= 3
),

quote_days as (
    select distinct
        sound.date,
        sound.rate_index,
        calendar.market_day_number
    from sound
    inner join calendar on sound.date = calendar.date
),

days as (
    select
        calendar.date,
        calendar.market_day_number
    from calendar
    where
        calendar.date between $first_day and $last_day
        and (
            calendar.date in (
                select prices.date from prices
                where prices.date between $first_day and $last_day
            )
            or calendar.is_market_day and calendar.date in (
                select swap_rates.date from swap_rates
                where swap_rates.date between $first_day and $last_day and swap_rates.rate_index != 'cpi'
            )
        )
),

chosen as (
    select
        days.date,
        quote_days.rate_index,
        quote_days.date as quote_date
    from days
    left join quote_days
        on
            quote_days.date between days.date - 14 and days.date
            and days.market_day_number - quote_days.market_day_number <= 5
    qualify
        row_number()
            over (
                partition by days.date
                order by
                    list_position(['sofr', 'fed_funds', 'libor_3m'], quote_days.rate_index) asc,
                    quote_days.date desc
            )
        = 1
)

select
    chosen.date,
    chosen.quote_date,
    sound.tenor_years,
    sound.rate_pct,
    chosen.rate_index as source,
    case
        when chosen.rate_index is null
            then 'no day of the last five has three sound swap quotes of one index; load swap quotes'
    end as gap
from chosen
left join sound on chosen.quote_date = sound.date and chosen.rate_index = sound.rate_index
order by chosen.date, sound.tenor_years
