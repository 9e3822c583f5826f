-- The richness of the newest bills, notes and bonds.

with measured as (
    select * from richness
    where date between $first_day and $last_day
),

bill_sales as (
    select
        cusip,
        issue_date,
        case security_term when '13-Week' then '3M' when '26-Week' then '6M' else '1Y' end as tenor
    from auctions
    where security_term in ('13-Week', '26-Week', '52-Week') and is_small_value is not true
),

bills as (
    select
        days.date,
        bill_sales.tenor,
        arg_max(bill_sales.cusip, (bill_sales.issue_date, bill_sales.cusip)) as cusip
    from (select distinct measured.date from measured) as days  -- noqa: structure.subquery
    inner join bill_sales on days.date >= bill_sales.issue_date and days.date < bill_sales.issue_date + 30
    where days.date < bill_sales.issue_date + 9 or bill_sales.tenor = '1Y'
    group by days.date, bill_sales.tenor
),

benchmarks as (
    select
        date,
        tenor,
        cusip
    from bills
    union all
    select
        date,
        tenor_years || 'Y' as tenor,
        cusip
    from on_the_run
    where run_rank = 0
)

select
    benchmarks.*,
    internal.tenor_years(benchmarks.tenor) as tenor_years,
    measured.richness_bp as convenience_bp,
    measured.credit_adjusted_richness_bp
from benchmarks
inner join measured on benchmarks.date = measured.date and benchmarks.cusip = measured.cusip
