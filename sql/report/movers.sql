select
    today.cusip,
    securities.label,
    today.residual_bp,
    today.residual_bp - yesterday.residual_bp as change_bp
from curve_residuals as today
inner join curve_residuals as yesterday on today.cusip = yesterday.cusip
inner join securities on today.cusip = securities.cusip
where
    today.date = $date
    and yesterday.date = $previous_date
    and securities.maturity_date > today.date + 365
    and coalesce(today.caveat, yesterday.caveat) is null
order by abs(change_bp) desc, today.cusip asc
limit 10
