with days as (
    select distinct date from curve_residuals
    where (select latest_day.date from latest_day) - date between 0 and 14
    order by date desc
    limit 2
),

moves as (
    select
        cusip,
        arg_max(residual_bp, date) as latest_bp,
        latest_bp - arg_min(residual_bp, date) as change_bp
    from curve_residuals
    where date in (select days.date from days)
    group by cusip
    having count(*) = 2
)

select
    moves.cusip,
    securities.coupon_pct,
    securities.maturity_date,
    moves.latest_bp as residual_bp,
    moves.change_bp
from moves
inner join securities on moves.cusip = securities.cusip
where securities.maturity_date > (select max(days.date) + 365 from days)
order by abs(moves.change_bp) desc, moves.cusip asc
limit 10
