-- The total return of a CUSIP or an index between two closes, with its caveats or why it is unknown.
-- A date on which the market is closed stands for the market day before. A redemption ends the period.
create or replace macro period_return(holding, from_date, to_date) as table
    -- The arguments are read first and alone, so that no table's column can be taken for one of the caller's.
    with asked as (
        select
            holding::varchar as wanted,
            from_date::date as first_wanted,
            to_date::date as last_wanted
    ),

    span as (
        select
            asked.wanted,
            asked.first_wanted,
            asked.last_wanted,
            opening.market_day_number as first_number,
            closing.market_day_number as last_number
        from asked
        left join calendar as opening on asked.first_wanted = opening.date
        left join calendar as closing on asked.last_wanted = closing.date
    ),

    daily as (
        select
            cusip as held,
            date,
            return_pct,
            full_price as worth,
            caveat
        from security_returns
        union all
        select
            index_name as held,
            date,
            return_pct,
            level as worth,
            caveat
        from return_indexes
    ),

    days as (
        select
            daily.*,
            calendar.market_day_number - span.first_number as step
        from span
        inner join daily on daily.held in (upper(span.wanted), lower(span.wanted))
        inner join calendar on daily.date = calendar.date
        where calendar.market_day_number between span.first_number and span.last_number
    ),

    summed as (
        select
            any_value(date) filter (where step = 0 and worth > 0) as start_date,
            max(date) as end_date,
            max(step) as last_step,
            bool_or(worth = 0) as is_redeemed,
            count(return_pct) filter (where step > 0) as known_count,
            list_product(list(1 + return_pct / 100 order by date) filter (where step > 0)) as growth,
            list_sort(list_distinct(flatten(list(string_split(caveat, '; ')) filter (where step > 0))))
                as doubts
        from days
    ),

    judged as (
        select
            summed.*,
            span.wanted,
            span.first_wanted,
            span.last_wanted,
            case
                when span.first_number + span.last_number is null then 'a date is missing or out of range'
                when span.first_wanted > span.last_wanted then 'the start is after the end'
                when summed.end_date is null then 'no CUSIP or index of that name is priced in the period'
                when summed.start_date is null then 'it has no price or level at the start'
                when summed.last_step < span.last_number - span.first_number and summed.is_redeemed is not true
                    then 'it has no price at the end, nor since ' || summed.end_date
                when summed.known_count < summed.last_step
                    then
                        summed.last_step - summed.known_count
                        || ' of its daily returns are unknown, and meta.gaps says why'
            end as reason
        from span
        cross join summed
    )

    select
        wanted as name,
        if(reason is null, start_date, first_wanted) as start_date,
        if(reason is null, end_date, last_wanted) as end_date,
        if(reason is null, 100 * (coalesce(growth, 1) - 1), null) as return_pct,
        if(reason is null, nullif(array_to_string(doubts, '; '), ''), null) as caveat,
        reason
    from judged
