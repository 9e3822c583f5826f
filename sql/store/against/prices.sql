-- FedInvest's prices

select
    given.date,
    given.cusip as subject,
    given.clean_price as given,
    known.clean_price as known,
    abs(given.clean_price - known.clean_price) > 0.1
    and internal.yield_distance_bp(given.clean_price, known.clean_price, known.maturity_date - known.date)
    > if(known.is_provisional, 25, 12) as disagrees
from given
inner join raw.prices as known on given.date = known.date and given.cusip = known.cusip
where
    given.source = 'user' and known.source = 'fedinvest' and known.load_id in (select unnest($held::integer[]))
qualify
    row_number() over (partition by given.date, given.cusip order by known.precedence desc, known.load_id desc)
    = 1
