with reports as (
    select * from raw.swap_trades_as_of('infinity')
    where reported_date between $first_day and $last_day
),

amendments as (
    select
        reported_date,
        report_id,
        original_id,
        internal.report_stem(original_id) as stem
    from reports
    where action != 'trade'
),

named as (
    select
        reported_date,
        report_id,
        action,
        internal.report_stem(report_id) as stem
    from raw.swap_trades
    where
        reported_date <= $last_day::date + $slack_days
        and stem in (select amendments.stem from amendments)
        and load_id in (
            select loads.load_id from meta.loads as loads
            where loads.withdrawn_at is null
        )
),

parents as (
    select
        amendments.reported_date,
        amendments.report_id,
        arg_max(named.report_id, named.report_id = amendments.original_id) as parent_id,
        arg_max(named.action = 'trade', named.report_id = amendments.original_id) as amends_trade
    from amendments
    inner join named on amendments.stem = named.stem
    where named.reported_date <= amendments.reported_date + $slack_days  -- noqa: references.qualification
    group by amendments.reported_date, amendments.report_id
    having bool_or(named.report_id = amendments.original_id) or min(named.report_id) = max(named.report_id)
)

select
    reports.reported_date,
    reports.report_id,
    reports.action,
    reports.reported_at,
    reports.date,
    reports.tenor,
    reports.rate_pct,
    reports.executed_hours,
    parents.parent_id,
    parents.amends_trade
from reports
left join parents on reports.reported_date = parents.reported_date and reports.report_id = parents.report_id
where if(reports.action = 'trade', reports.tenor, parents.parent_id) is not null
