-- Notes and bonds that are priced, but whose auction is not loaded, so that no basket has them.
select
    maturity_date,
    first_seen_date
from securities
where
    security_type in ('note', 'bond')
    and is_callable is not true
    and maturity_date is not null
    and issue_date is null
    and not list_contains($other_issuers::varchar[], cusip)
