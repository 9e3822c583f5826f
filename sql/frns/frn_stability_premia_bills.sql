select
    date,
    cusip as bill_cusip,
    maturity_date as paid,
    ln(100 / clean_price) / (maturity_date - settlement_date) as daily_rate
from internal.priced_securities($first_day, $last_day)
where security_type = 'bill'
order by paid, date, cusip
