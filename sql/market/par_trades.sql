with recursive amendments as (
    select * from internal.par_reports
    where parent_id is not null
),

families as (
    select
        parent_id as trade_id,
        report_id
    from amendments
    where amends_trade
    union
    select
        families.trade_id,
        amendments.report_id
    from families
    inner join amendments on families.report_id = amendments.parent_id
),

corrected as (
    select amendments.*
    from families
    inner join amendments on families.report_id = amendments.report_id
    qualify
        not bool_or(amendments.action = 'cancellation') over (partition by families.trade_id)
        and row_number() over (
            partition by families.trade_id order by amendments.reported_at desc, amendments.report_id desc
        ) = 1
),

standing as (
    select reports.*
    from internal.par_reports as reports
    anti join families on reports.report_id = families.trade_id
    where reports.parent_id is null
    union all
    select * from corrected
    where tenor is not null
)

select
    date,
    report_id,
    tenor,
    rate_pct,
    executed_hours,
    internal.tenor_years(tenor) as tenor_years
from standing
qualify row_number() over (partition by date, report_id order by reported_date desc, rate_pct asc) = 1
