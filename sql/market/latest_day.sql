create or replace view latest_day as
select max(date) as date from priced_days
where is_broad
