with held as (
    select
        unnest($held_names::varchar[]) as name,
        unnest($held_dates::date[]) as date,
        unnest($held_cusips::varchar[]) as cusip
)

select
    security_days.*,
    held.name
from security_days
inner join held on security_days.date = held.date and security_days.cusip = held.cusip
where held.date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
order by list_position($held_names::varchar[], held.name), held.date
