-- The days that the dashboard offers.

select date::varchar as day from priced_days
where is_broad
