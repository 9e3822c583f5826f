-- Securities by how near they are to a coupon and maturity.
select
    cusip,
    label,
    maturity_date,
    if($year < 100, year(maturity_date) % 100, year(maturity_date)) - $year as years_off,
    abs(12 * years_off + month(maturity_date) - $month) as months_off,
    if($coupon is null, 0, coalesce(abs(coupon_pct - $coupon), 99)) as coupon_off,
    months_off = 0 and coupon_off < 0.0051 and coalesce(day(maturity_date) = $day, true) as is_match
from securities
where maturity_date is not null and coalesce(list_contains($types::varchar[], security_type), $types is null)
order by is_match desc, months_off / 3 + coupon_off asc, maturity_date asc, cusip asc
limit 12
