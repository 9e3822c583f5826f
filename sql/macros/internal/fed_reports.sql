-- The Federal Reserve's reports, with its Treasuries in all. Only a whole report shows what it does not hold.
create or replace macro internal.fed_reports(first_day, last_day) as table
    with totals as (
        select
            date,
            sum(value::hugeint) filter (where series != 'soma_tips_inflation') as par_usd,
            sum(value::hugeint) as held_usd
        from series
        where
            series in ('soma_bills', 'soma_notes_bonds', 'soma_frns', 'soma_tips', 'soma_tips_inflation')
            and date between first_day and last_day
        group by date
    ),

    listed as (
        select
            date,
            count(*) as security_count,
            sum(par_usd::hugeint) as par_usd,
            sum((par_usd + coalesce(inflation_usd, 0))::hugeint) as held_usd
        from fed_holdings
        where date between first_day and last_day
        group by date
    ),

    alive as (
        select
            listed.date,
            count(*) as security_count
        from listed
        inner join securities on listed.date between securities.issue_date and securities.maturity_date
        group by listed.date
    )

    select
        coalesce(listed.date, totals.date) as date,
        listed.date is not null as is_listed,
        -- Without its published total, a report counts as whole if it has half of the securities then alive.
        coalesce(
            abs(listed.par_usd - totals.par_usd) < 1e6,
            listed.security_count >= greatest(100, alive.security_count / 2),
            false
        ) as is_whole,
        coalesce(totals.held_usd, if(is_whole, listed.held_usd, null))::double as held_usd
    from listed
    left join alive on listed.date = alive.date
    full join totals on listed.date = totals.date
