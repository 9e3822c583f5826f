-- The ten notes and bonds whose richness has fallen furthest behind their neighbours' in three months.
-- Issues over ten years old have wide bids, and are listed apart with old=yes.
-- old: no
-- date: none
-- needs: 20 days of closing prices and swap quotes, and a day without a caveat

with sound as (
    select * from richness
    where
        caveat is null and maturity_bucket != 'bills'
        and date <= coalesce($date::date, (select latest_day.date from latest_day))
),

-- The neighbours' median takes out the move of the whole market, and of its sector.
compared as (
    select
        sound.date,
        sound.cusip,
        sound.richness_bp,
        securities.maturity_date,
        securities.label,
        sound.richness_bp - median(sound.richness_bp) over neighbours as relative_bp
    from sound
    inner join securities on sound.cusip = securities.cusip
    where
        sound.date > (select max(latest.date) - 91 from sound as latest)
        and coalesce(securities.issue_date < sound.date - interval 10 year, false) = $old::boolean
    window
        neighbours as (
            partition by sound.date order by securities.maturity_date, sound.cusip
            rows between 5 preceding and 5 following exclude current row
        )
)

select
    date,
    cusip,
    maturity_date,
    round(richness_bp, 1) as richness_bp,
    round((relative_bp - avg(relative_bp) over own) / nullif(stddev_samp(relative_bp) over own, 0), 2)
        as z_score,
    label,
    round(avg(relative_bp) over own - relative_bp, 1) as fall_bp
from compared
window own as (partition by cusip)
qualify
    date = coalesce($date::date, max(date) over ())
    and count(*) over own >= 20 and maturity_date > date + 365 and z_score < 0
order by z_score, cusip
limit 10
