-- table: liquidity
-- blocking: no
-- Without any one security, noise_bp would be within 10% of what it is.

select
    date,
    arg_max(cusip, (square, cusip)) as cusip
from internal.noise_terms($first_day, $last_day)
group by date
having (sum(square) - max(square)) / (count(*) - 1) < 0.81 * avg(square)
