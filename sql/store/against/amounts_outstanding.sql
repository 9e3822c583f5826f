-- the debt statement

select
    given.date,
    given.cusip as subject,
    given.outstanding_usd as given,
    known.outstanding_usd as known,
    abs(given.outstanding_usd - known.outstanding_usd) > 0.1 * known.outstanding_usd as disagrees
from given
inner join raw.amounts_outstanding as known on given.date = known.date and given.cusip = known.cusip
where
    given.precedence > known.precedence and known.source != 'user'
    and known.load_id in (select unnest($held::integer[]))
qualify row_number() over (partition by given.date, given.cusip order by known.load_id desc) = 1
