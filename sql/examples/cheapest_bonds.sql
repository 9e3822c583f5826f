-- The ten notes and bonds that are cheap to the Treasury curve, and most unusually so for themselves.
-- Issues over ten years old have wide bids, and are listed apart with old=yes.
-- old: no
-- date: none
-- needs: closing prices of notes and bonds, on a day without a caveat

with sound as (
    select * from curve_residuals
    where caveat is null and date <= coalesce($date::date, (select latest_day.date from latest_day))
),

past as (
    select
        cusip,
        max(date) as last_date,
        avg(residual_bp) as usual_bp,
        if(count(*) < 20, null, stddev_samp(residual_bp)) as deviation_bp
    from sound
    where date > (select max(latest.date) - 91 from sound as latest)
    group by cusip
    qualify last_date = coalesce($date::date, max(last_date) over ())
)

select
    days.date,
    days.cusip,
    days.coupon_pct,
    days.maturity_date,
    to_32nds(days.clean_price) as price,
    round(days.yield_pct, 3) as yield_pct,
    round(days.residual_bp, 1) as residual_bp,
    round(days.richness_bp, 1) as richness_bp,
    days.label,
    round(past.usual_bp, 1) as usual_residual_bp,
    round((days.residual_bp - past.usual_bp) / nullif(past.deviation_bp, 0), 2) as z_score,
    if(z_score is null, 'under 20 days of history, so ranked by its residual alone', null) as caveat
from security_days as days
inner join past on days.cusip = past.cusip and days.date = past.last_date
where
    days.remaining_years > 1
    and days.residual_bp > 0
    and coalesce(z_score > 0, true)
    and coalesce(days.issue_date < days.date - interval 10 year, false) = $old::boolean
order by z_score desc nulls last, days.residual_bp desc, days.cusip asc
limit 10
