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
),

days as (
    select
        date,
        tenor,
        list(rate_pct) filter (where is_near_close) as near_close,
        if(len(near_close) >= 3, near_close, list(rate_pct)) as rates
    from standing
    group by date, tenor
)

select
    date,
    tenor,
    round(list_median(rates), 10) as rate_pct,
    len(rates) as trade_count,
    round(
        100 * (list_aggregate(rates, 'quantile_cont', 0.75) - list_aggregate(rates, 'quantile_cont', 0.25)), 8
    ) as dispersion_bp
from days
where len(rates) >= 3
