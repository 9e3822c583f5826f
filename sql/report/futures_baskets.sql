-- title: The front baskets
-- kind: points
-- x: Years
-- y: Residual, basis points
-- needs: prices and auction results
-- The securities deliverable into each front contract, against the Treasury curve. Above zero is cheap.

select
    if(is_cheapest, 'cheapest', futures_contract) as series,
    remaining_years as x,
    residual_bp as y,
    label
from security_days
where date = $date and futures_contract is not null
order by series = 'cheapest', min(remaining_years) over (partition by series), x
