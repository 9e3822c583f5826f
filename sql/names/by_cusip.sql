select
    cusip,
    label,
    maturity_date,
    damerau_levenshtein(cusip, $cusip) as distance
from securities
where distance <= 2
order by distance asc, maturity_date desc
limit 5
