-- One security for each day and maturity: a bill, else interest STRIPS, else principal STRIPS.
select priced.*
from internal.priced_securities($first_day, $last_day) as priced
inner join securities on priced.cusip = securities.cusip
where priced.security_type in ('bill', 'strip') and priced.remaining_years >= 1 / 12
qualify
    row_number() over (
        partition by priced.date, priced.maturity_date
        order by priced.security_type, securities.strip_type, priced.cusip
    ) = 1
order by priced.date, priced.maturity_date
