-- The return of a CUSIP or an index in each calendar year. A part of a year has a caveat.
create or replace macro yearly_returns(holding) as table
    with asked as (select holding::varchar as wanted),

    known as (
        select
            cusip as held,
            date
        from security_returns
        where full_price is not null
        union all
        select
            index_name as held,
            date
        from return_indexes
        where level is not null
    ),

    life as (
        select
            asked.wanted,
            min(known.date) as first_known,
            max(known.date) as last_known,
            list(known.date) as dates
        from asked
        inner join known on known.held in (upper(asked.wanted), lower(asked.wanted))
        group by asked.wanted
    ),

    ends as (
        select
            year(date) as year_number,
            max(date) as last_close,
            lag(max(date)) over (order by year_number) as previous_close
        from calendar
        where is_market_day
        group by year_number
    ),

    years as (
        select
            life.wanted,
            ends.year_number,
            list_filter(
                life.dates,
                lambda own: own between ends.previous_close and ends.last_close  -- noqa: RF02
            ) as held,
            coalesce(list_min(held), ends.previous_close) as opening_date,
            coalesce(nullif(list_max(held), opening_date), ends.last_close) as closing_date,
            opening_date = ends.previous_close and closing_date = ends.last_close as is_whole_year
        from life
        inner join ends on life.first_known < ends.last_close and ends.year_number <= year(life.last_known)
    )

    select
        earned.name,
        years.year_number as year,
        earned.start_date,
        earned.end_date,
        earned.return_pct,
        nullif(concat_ws(
            '; ',
            if(
                years.is_whole_year,
                null,
                'part of the year, ' || earned.start_date || ' to ' || earned.end_date
            ),
            earned.caveat
        ), '') as caveat,
        earned.reason
    from years
    cross join lateral period_return(years.wanted, years.opening_date, years.closing_date) as earned
    order by years.year_number
